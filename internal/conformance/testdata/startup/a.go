//go:build ptolemy

// Package startup tests that announcements and bindings leave the order of
// initialisation as it is.
package startup

import (
	"example.com/m/check"
	"example.com/m/startup/early"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

func note(name string) int { check.Note(name); return 0 }

var (
	_ = early.Announce("a1")
	_ = announcing("a2")
	_ = note("a3")
	_ = ptolemy.Register(&observer{"registered"}, ptolemy.Once())
	_ = OnLate(func(next LateThunk) { note("api"); next.Invoke() }, ptolemy.Once())
	_ = func() int {
		ptolemy.Announce[Late]()
		{
			return note("a4")
		}
	}()
	_ = note("a5")
)

func init() { note("init a") }
