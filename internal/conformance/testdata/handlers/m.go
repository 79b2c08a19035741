// Package handlers tests bindings and registration.
package handlers

import (
	"example.com/m/check"
	_ "example.com/m/ev"
)

// spread has bindings in several files, on both sides of this one by name.
type spread struct{}

//ptolemy:before ev.Step
func (*spread) x() { check.Note("m.x") }
