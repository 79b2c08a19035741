//go:build ptolemy

// Package twins has declarations from which the same generated name could be made.
package twins

import (
	"cmp"
	"fmt"

	"example.com/m/check"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

type (
	//ptolemy:event
	Load func(name string)

	//ptolemy:event
	Été func(name string)

	//ptolemy:event
	事件 func(name string)

	//ptolemy:event
	_hidden func(name string)

	//ptolemy:event replace(b)
	Pair[ptolemy cmp.Ordered, next interface {
		*ptolemy
	}, check fmt.Stringer] func(name string, a ptolemy, b next, c []check) (ptolemy, error)

	A  struct{}
	AB struct{}
)

//ptolemy:announce Load
func (A) BC(name string) {}

//ptolemy:announce Load
func get(name string) {}

func init() { ptolemy.Announce[Été]("init 1") }

func init() {
	ptolemy.Announce[事件]("init 2")
	{
		check.Note("block")
	}
}

//ptolemy:announce _hidden
func _(name string) {}

//ptolemy:announce _hidden
func _(name string, n int) int { return n }

var literal = func() {
	ptolemy.Announce[_hidden]("literal")
	{
		check.Note("block")
	}
}

//ptolemy:before Load || load || Été || 事件 || _hidden || Pair
func first(name string, jp ptolemy.JoinPoint) { check.Note(jp.Event(), name) }
