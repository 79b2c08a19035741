//go:build ptolemy

// Package zzz is initialised after the observers in mmm, which it never meets.
package zzz

import (
	_ "example.com/m/ev"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// Child extends an event of another package.
//
//ptolemy:event extends(ev.Show)
type Child func(extra int, v string)

//ptolemy:event
type unrelated[T any] func(stranger T)

// Announce announces both events.
func Announce() {
	ptolemy.Announce[Child](1, "z")
	ptolemy.Announce[unrelated[string]]("z")
}
