// Package waiting has a function binding that uses a package variable, and
// initialisers that do not depend on it.
package waiting

import (
	"example.com/m/check"
	"example.com/m/startup/early"
)

func note(name string) string { check.Note(name); return name }

var (
	_      = note("one")
	_      = early.Announce("two")
	prefix = note("three")
	_      = early.Announce("four")
)

//ptolemy:before early.Boot
func onBoot(name string) {
	if name == "four" {
		check.Note("saw", prefix, name)
	}
}
