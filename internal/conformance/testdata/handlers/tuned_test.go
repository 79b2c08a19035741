//go:build ptolemy

package handlers

// These tests hold the runtime's faster chains to the meaning of the plain one.

import (
	"context"
	"fmt"
	"strings"
	"testing"

	. "example.com/m/check"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

//ptolemy:event
type elder func(a, b any) (n int, err error)

//ptolemy:event extends(elder)
type middling func(b, a fmt.Stringer) (int, error)

// Its variable n is not elder's result n.
//
//ptolemy:event extends(middling)
type youngest func(n int, a, b word) (sum int, err error)

type word string

func (w word) String() string { return string(w) }

//ptolemy:announce youngest
func double(n int, a, b word) (int, error) { return 2 * n, nil }

type (
	ancestral struct{ id, fail int }
	crossed   struct{}
)

//ptolemy:after elder
func (o *ancestral) after(b, a any, n int, err error) { Note("after", o.id, a, b, n, err) }

//ptolemy:before elder
func (o *ancestral) before(a any) error {
	if Note("before", o.id, a); o.fail > 0 {
		return errHandler
	}
	return nil
}

//ptolemy:before (elder{a: x} && !youngest) || elder{b: x}
func (*crossed) before(x any) { Note("crossed", x) }

func TestAncestorsHooks(t *testing.T) {
	Register(t, &ancestral{id: 1})
	Register(t, new(crossed))
	Equal(t, All(double(4, "a", "b")), "8 <nil>")
	Noted(t, "crossed b; before 1 a; after 1 a b 8 <nil>")

	Register(t, &ancestral{id: 2, fail: 1})
	Register(t, &ancestral{id: 3})
	Equal(t, All(double(4, "a", "b")), "0 handler")
	Noted(t, "before 3 a; before 2 a; after 2 a b 0 handler; after 3 a b 0 handler")
}

type (
	evenAfter struct{ id int }
	oddAfter  struct{ id int }
)

//ptolemy:after youngest
func (o *evenAfter) after(sum int) { Note(o.id, sum) }

//ptolemy:after elder
func (o *oddAfter) after(n int) { Note(o.id, n) }

func TestManyAfters(t *testing.T) {
	var want []string
	for id := range 14 {
		Register(t, []any{&evenAfter{id}, &oddAfter{id}}[id%2])
		want = append(want, fmt.Sprint(id, 2))
		double(1, "a", "b")
		Noted(t, strings.Join(want, "; "))
	}
	Register(t, &ancestral{id: 14, fail: 1})
	double(1, "a", "b")
	Noted(t, "before 14 a; after 14 a b 0 handler")
}

//ptolemy:event
type enclosing func(ctx context.Context, label string)

//ptolemy:event
type enclosed func(ctx context.Context)

//ptolemy:announce enclosing
func enclose(ctx context.Context, label string, f func(context.Context)) { f(ctx) }

//ptolemy:announce enclosed
func reach(ctx context.Context) {}

// Each instantiation is one more test for an announcement to make.
type (
	under[T any] struct{ id int }
	outside      struct{}
	labelled     struct{}
)

//ptolemy:before enclosed && cflow(enclosing)
func (o *under[T]) before() { Note(o.id) }

//ptolemy:before enclosed && !cflow(enclosing)
func (*outside) before() { Note("outside") }

//ptolemy:before enclosed && cflow(enclosing)
func (*labelled) before(label string) { Note(label) }

func TestManyFlowTests(t *testing.T) {
	Register(t, new(outside))
	var want []string
	for id, o := range []any{
		&under[int]{0}, &under[int]{1}, &under[int8]{2}, &under[int16]{3}, &under[int32]{4},
		&under[int64]{5}, &under[uint]{6}, &under[bool]{7},
	} {
		Register(t, o, ptolemy.Innermost())
		want = append(want, fmt.Sprint(id))
		for range 2 { // the second finds its chain ready
			reach(background)
			Noted(t, "outside")
			enclose(background, "", reach)
			Noted(t, strings.Join(want, "; "))
		}
	}
}

func TestFlowVariablesAreNotMemoized(t *testing.T) {
	Register(t, new(labelled))
	enclose(background, "one", reach)
	reach(background)
	enclose(background, "two", reach)
	Noted(t, "one; two")
}
