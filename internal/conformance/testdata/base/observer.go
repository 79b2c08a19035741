package base

import (
	"example.com/m/check"
	_ "example.com/m/ev"
)

// Observer has an exported handler and an unexported one.
type Observer struct{ Name string }

// Exported can be overridden from any package.
//
//ptolemy:when ev.Calc
func (o *Observer) Exported(n int, next func() int) int {
	check.Note("base.Exported", o.Name)
	return next()
}

//ptolemy:before ev.Calc
func (o *Observer) unexported() { check.Note("base.unexported", o.Name) }

// Wrapper inherits the bindings of an unexported type.
type Wrapper struct{ private }

type private struct{}

//ptolemy:before ev.Calc
func (private) Hook() { check.Note("private.Hook") }
