//go:build ptolemy

package pointcuts

import (
	"context"
	"errors"
	"fmt"
	"testing"

	. "example.com/m/check"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

//ptolemy:event replace(a)
type Elder func(a string, b any) (string, error)

//ptolemy:event extends(Elder) replace(a, b)
type Middle func(b int, a string) (string, error)

//ptolemy:event extends(Middle) replace(a, b, c)
type Younger func(ctx context.Context, c, a string, b int) (string, error)

//ptolemy:announce Younger
func youngest(ctx context.Context, a string, b int, c string) (string, error) {
	return fmt.Sprint(a, b, c), nil
}

type (
	onElder   struct{}
	onMiddle  struct{}
	onYounger struct{}
	takesNone struct{ err error }
)

//ptolemy:when Elder
func (onElder) twice(a string, b any, next func(a string) error) error {
	Note("elder", a, b)
	next(a + "?")
	return next(a + "e")
}

//ptolemy:when Middle
func (onMiddle) add(b int, next func(b int) (string, error)) (string, error) {
	out, err := next(b + 1)
	return "(" + out + ")", err
}

//ptolemy:after Elder
func (onMiddle) see(a string, b any) { Note("after", a, b) }

//ptolemy:when Younger
func (onYounger) mark(c string, next func(c string)) { next(c + "y") }

//ptolemy:after within(youngest)
func (*takesNone) leave() { Note("leave") }

//ptolemy:before within(youngest)
func (n *takesNone) enter() error { Note("enter"); return n.err }

func TestReplacementsCrossGenerations(t *testing.T) {
	for _, observer := range []any{onMiddle{}, onYounger{}, onElder{}, onMiddle{}, onYounger{}} {
		Register(t, observer)
	}
	Equal(t, All(youngest(background, "a", 1, "c")), "((ae3cyy)) <nil>")
	Noted(t, "elder a 2; after a? 3; after ae 3; after a 2")
}

func TestHandlersThatTakeNothing(t *testing.T) {
	observer := &takesNone{}
	Register(t, onMiddle{})
	Register(t, observer)
	Equal(t, All(youngest(background, "a", 1, "c")), "(a2c) <nil>")
	Noted(t, "enter; after a 2; leave")
	observer.err = errors.New("no")
	Equal(t, All(youngest(background, "a", 1, "c")), " no")
	Noted(t, "enter; leave")
}

func TestAScopeSeesLaterRegistrations(t *testing.T) {
	ctx, scope := ptolemy.With(background, onYounger{})
	run := func() string { return All(youngest(ctx, "a", 1, "c")) }
	Equal(t, run(), "a1cy <nil>")
	global := Register(t, onMiddle{})
	Equal(t, run(), "(a2cy) <nil>")
	global.Deregister()
	Equal(t, run(), "a1cy <nil>")
	scope.Deregister()
	Equal(t, run(), "a1c <nil>")
}
