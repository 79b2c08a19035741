// Package indirect has initialisers that reach an announcement with no call of
// the form pkg.F().
package indirect

import "example.com/m/startup/early"

var (
	_        = early.Default.Announce("method")
	announce = early.Announce
	_        = announce("value")
)
