//go:build ptolemy

// Package scoped has initialisers that use the rest of the runtime.
package scoped

import (
	"example.com/m/check"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

func note(values ...any) int { check.Note(values...); return 0 }

var (
	_ = note("idle", ptolemy.Active[Put[int]]())
	_ = ptolemy.Register(observer[int]{"global"})
	_ = note("active", ptolemy.Active[Put[int]]())
	_ = holder[int]{}.put(1)
	_ = note("between")
	_ = func() int {
		ptolemy.Scope(observer[string]{"scope"})
		{
			ptolemy.Announce[Child]("child")
		}
		return 0
	}()
	_ = note("last")
)
