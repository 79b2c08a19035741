//go:build ptolemy

package blocks

import (
	"context"
	"fmt"
	"testing"

	. "example.com/m/check"
	"example.com/m/ev"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

func TestDeferRunsBeforeHandlersResume(t *testing.T) {
	onStep(t, func(next func()) { next(); Note("handler") })
	func() {
		defer Note("function")
		ptolemy.Announce[ev.Step]()
		{
			defer Note("outer")
			ptolemy.Announce[ev.Step]()
			{
				for i := range 2 {
					defer Note("inner", i)
				}
			}
		}
	}()
	Noted(t, "inner 1; inner 0; handler; outer; handler; function")
}

//ptolemy:announce ev.Load
func rescued(ctx context.Context, key string, size int) (data string, err error) {
	defer func() {
		if r := recover(); r != nil {
			data, err = data+"!", fmt.Errorf("%v", r)
		}
	}()
	data = key
	panic("boom")
}

//ptolemy:announce ev.Try
func rescuedTry() (n int, err error) {
	defer func() { recover(); n, err = n+1, errBlock }()
	n = 1
	panic("boom")
}

func swallow() { recover() }

//ptolemy:announce ev.Step
func rescuedUnnamed() int {
	defer swallow()
	panic("boom")
}

//ptolemy:announce ev.Step
func rescuedAfterReturn() int {
	defer swallow()
	defer panic("late")
	return 7
}

func rescuedOutside() (n int) {
	defer func() { Note(recover()); n *= 2 }()
	ptolemy.Announce[ev.Step]()
	{
		n = 21
		panic("boom")
	}
}

// The deferred call of the outer block must see, and recover from, the inner.
func rescuedBetween() (n int, err error) {
	n = 1
	ptolemy.Announce[ev.Try]()
	{
		defer func() { recover(); n *= 10 }()
		ptolemy.Announce[ev.Step]()
		{
			defer func() { n++ }()
			n += 2
			panic("boom")
		}
	}
}

func returnSeenByDefer() (n int) {
	ptolemy.Announce[ev.Step]()
	{
		defer func() { n++ }()
		ptolemy.Announce[ev.Inner]()
		{
			defer func() { n *= 2 }()
			return 5
		}
	}
}

// A panic in the block's deferred call leaves what return had set.
func returnThenPanic() (n int) {
	defer swallow()
	ptolemy.Announce[ev.Step]()
	{
		defer panic("late")
		return 5
	}
}

func TestRecover(t *testing.T) {
	ev.FirstLaw(t, func(t *testing.T) {
		Equal(t, All(rescued(background, "k", 0)), "k! boom")
		Equal(t, All(rescuedTry()), "2 block")
		Equal(t, rescuedUnnamed(), 0)
		Equal(t, rescuedAfterReturn(), 7)
		Equal(t, rescuedOutside(), 42)
		Noted(t, "boom")
		Equal(t, All(rescuedBetween()), "40 <nil>")
		Equal(t, returnSeenByDefer(), 11)
		Equal(t, returnThenPanic(), 5)
	})
}

func TestHandlersGetResultsAfterDeferredCalls(t *testing.T) {
	Keep(t, ev.OnLoad(func(ctx context.Context, key string, _ int, next ev.LoadThunk) (string, error) {
		Note(next.Invoke(ctx, key))
		return "mine", nil
	}))
	onTry(t, func(next func() error) error { Note(next()); return nil })
	Equal(t, All(rescued(background, "k", 0)), "mine <nil>")
	Equal(t, All(rescuedTry()), "2 <nil>")
	Noted(t, "k! boom; block")
}

func TestHandlerRecovers(t *testing.T) {
	onTry(t, func(next func() error) error { return fmt.Errorf("%v", Recovered(func() { next() })) })
	got := All(func() (n int, err error) {
		ptolemy.Announce[ev.Try]()
		{
			n = 3
			panic("boom")
		}
	}())
	Equal(t, got, "3 boom")
}
