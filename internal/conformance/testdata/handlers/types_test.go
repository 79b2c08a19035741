//go:build ptolemy

package handlers

import (
	"context"
	"testing"

	"example.com/m/base"
	"example.com/m/base/derived"
	. "example.com/m/check"
	_ "example.com/m/ev"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

type stranger struct{}

//ptolemy:when base.Secretive
func (stranger) add(h any, n int, next func(n int) error) error { Note(h); return next(n * 10) }

//ptolemy:after base.Quiet
func (stranger) quiet(h struct{ N int }, c any) { Note(h, c) }

func TestEventWithUnnameableTypes(t *testing.T) {
	Register(t, stranger{})
	Equal(t, base.Add(4), 43)
	n := 0
	ptolemy.Announce[base.Quiet](base.Hidden(), base.Internal())
	{
		n++
	}
	ptolemy.Announce[base.Quiet](base.Hidden(), base.Internal())
	Equal(t, n, 1)
	Noted(t, "{1}; {0} {0}; {0} {0}")
}

type (
	proceed   func(key string) (string, error)
	point     = ptolemy.JoinPoint
	namedNext struct{}
)

//ptolemy:when ev.Load
//ptolemy:when any
func (namedNext) handle(_ point, next proceed) (data string, err error) { return next("named") }

func TestNextOfANamedType(t *testing.T) {
	Register(t, namedNext{})
	Equal(t, get("k"), "named1 <nil>")
}

type (
	raw    []byte
	cooked []byte

	//ptolemy:event
	Data func(b []byte, c <-chan int)

	//ptolemy:event extends(Data)
	RawData func(b raw, c chan int)

	converting struct{}
)

//ptolemy:before Data
func (converting) typed(b cooked, c <-chan int) { Note(string(b), cap(c)) }

//ptolemy:before Data
func (converting) boxed(b any) { _, ok := b.([]byte); Note(ok) }

//ptolemy:when Data
func (converting) wraps(b cooked, jp ptolemy.JoinPoint, next func()) {
	Note(len(b), jp.Event())
	next()
}

// A handler on a parent sees the variables with the parent's types.
func TestAssignableVariables(t *testing.T) {
	Register(t, converting{})
	Keep(t, OnData(func(b []byte, c <-chan int, next DataThunk) { Note(len(b)); next.Invoke() }))
	ptolemy.Announce[Data]([]byte("data"), nil)
	Noted(t, "4; data 0; true; 4 handlers.Data")
	ptolemy.Announce[RawData](raw("raw"), make(chan int, 1))
	Noted(t, "3; raw 1; true; 3 handlers.RawData")
}

type (
	ctxAlias = context.Context

	//ptolemy:event
	Pair func(first ctxAlias, second context.Context, d *db)

	replacesBoth struct{}
)

//ptolemy:when Pair
func (replacesBoth) handle(first, second context.Context, next func(second, first context.Context)) {
	next(first, second)
}

func TestEveryContextIsReplaceable(t *testing.T) {
	a, b, d := t.Context(), background, new(db)
	Register(t, replacesBoth{}, ptolemy.For(d))
	ptolemy.Announce[Pair](a, b, d)
	{
		Note(a == background, b == t.Context())
	}
	Noted(t, "true true")
}

type (
	fieldHides struct {
		left
		hook int
	}
	redefined sibling
	diamond   struct {
		viaAlias
		sibling
	}
	rebound      struct{ left }
	boxed[T any] struct {
		left
		v T
	}
)

//ptolemy:after ev.Calc
func (*rebound) hook() { Note("rebound.hook") }

func (b *boxed[T]) hook() { Note("boxed.hook", b.v) }

func TestUnusualEmbedding(t *testing.T) {
	for _, c := range []struct {
		observer any
		want     string
	}{
		{&derived.Observer{}, "base.unexported ; 2"},
		{&fieldHides{left: left{"f"}}, "left.hook f; 1"},
		{&redefined{left: left{"r"}}, "left.hook r; 1"},
		{&diamond{viaAlias{left{"a"}}, sibling{left: left{"s"}}}, "left.hook a; left.hook s; 1"},
		{&rebound{}, "rebound.hook; rebound.hook; 1"},
		{&boxed[int]{v: 7}, "boxed.hook 7; 1"},
	} {
		r := ptolemy.Register(c.observer)
		Note(calc(1))
		Noted(t, c.want)
		r.Deregister()
	}
}

// Observers of one type may share a loop, which must not disturb the order.
func TestNeighboursOfOneType(t *testing.T) {
	Register(t, &left{"1"})
	Register(t, &boxed[int]{v: 2})
	Register(t, &left{"3"})
	Register(t, &left{"4"}, ptolemy.Once())
	Register(t, &sibling{left: left{"5"}})
	Register(t, &left{"6"})
	calc(1)
	Noted(t, "left.hook 6; left.hook 5; left.hook 4; left.hook 3; boxed.hook 2; left.hook 1")
	calc(1)
	Noted(t, "left.hook 6; left.hook 5; left.hook 3; boxed.hook 2; left.hook 1")
}
