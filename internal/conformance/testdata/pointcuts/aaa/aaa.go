//go:build ptolemy

// Package aaa is initialised before the observers in mmm, which it never meets.
package aaa

import (
	_ "example.com/m/ev"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// Child extends an event of another package.
//
//ptolemy:event extends(ev.Show)
type Child func(extra int, v string)

//ptolemy:event
type unrelated func(stranger string)

// Announce announces both events.
func Announce() {
	ptolemy.Announce[Child](1, "a")
	ptolemy.Announce[unrelated]("a")
}
