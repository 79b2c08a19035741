//go:build ptolemy

package blocks

import (
	"context"
	"errors"
	"testing"

	. "example.com/m/check"
	"example.com/m/ev"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

var (
	background = context.Background()
	errBlock   = errors.New("block")
	errHandler = errors.New("handler")
)

func onTry(t *testing.T, f func(next func() error) error) {
	Keep(t, ev.OnTry(func(next ev.TryThunk) error { return f(next.Invoke) }))
}

func onStep(t *testing.T, f func(next func())) {
	Keep(t, ev.OnStep(func(next ev.StepThunk) { f(next.Invoke) }))
}

func double(n int) int {
	ptolemy.Announce[ev.Calc](n)
	{
		return 2 * n
	}
}

func doubleNamed(n int) (r int) {
	defer func() { r += 1000 }()
	r = 1
	ptolemy.Announce[ev.Calc](n)
	{
		r += 2 * n
		return
	}
}

func TestSameResults(t *testing.T) {
	Keep(t, ev.OnCalc(func(n int, next ev.CalcThunk) int {
		got := next.Invoke(n)
		Note(got)
		return got + 100
	}))
	Equal(t, double(4), 108)
	Equal(t, doubleNamed(4), 1109)
	mid := func() int {
		n := 5
		ptolemy.Announce[ev.Calc](n)
		{
			return n
		}
	}() + 1
	Equal(t, mid, 106)
	Noted(t, "8; 9; 5")
}

func TestSameResultsSkipped(t *testing.T) {
	Keep(t, ev.OnCalc(func(int, ev.CalcThunk) int { return 7 }))
	Equal(t, double(4), 7)
	Equal(t, doubleNamed(4), 1007)
}

// leave takes the exit that it is told to.
func leave(how string) (n int, err error) {
	n = 1
	for range 1 {
		ptolemy.Announce[ev.Try]()
		{
			n = 2
			switch how {
			case "fail":
				return 3, errBlock
			case "return":
				return 4, nil
			case "bare":
				err = errBlock
				return
			case "continue":
				continue
			case "goto":
				goto out
			}
		}
		n += 10
	}
	n += 100
out:
	return n, nil
}

func TestOnlyError(t *testing.T) {
	for _, c := range []struct{ how, saw, pass, fail, clear string }{
		{"fail", "block", "3 block", "3 handler", "3 <nil>"},
		{"return", "<nil>", "4 <nil>", "4 handler", "4 <nil>"},
		{"bare", "block", "2 block", "2 handler", "2 <nil>"},
		{"continue", "<nil>", "102 <nil>", "2 handler", "102 <nil>"},
		{"goto", "<nil>", "2 <nil>", "2 handler", "2 <nil>"},
		{"end", "<nil>", "112 <nil>", "2 handler", "112 <nil>"},
	} {
		t.Run(c.how, func(t *testing.T) {
			var give func(error) error
			onTry(t, func(next func() error) error { return give(next()) })
			give = func(err error) error { Note(err); return err }
			Equal(t, All(leave(c.how)), c.pass)
			Noted(t, c.saw)
			give = func(error) error { return errHandler }
			Equal(t, All(leave(c.how)), c.fail)
			give = func(error) error { return nil }
			Equal(t, All(leave(c.how)), c.clear)
		})
	}
}

func finalTry() (int, error) {
	ptolemy.Announce[ev.Try]()
	{
		return 1, errBlock
	}
}

func finalTryNamed() (n int, err error) {
	n = 5
	ptolemy.Announce[ev.Try]()
	{
		n++
		return
	}
}

func noBlock() (n int, err error) {
	n = 5
	if n := 9; n > 0 {
		err := errBlock
		ptolemy.Announce[ev.Try]()
		Note(n, err)
	}
	return 6, nil
}

func TestOnlyErrorSkipped(t *testing.T) {
	var give error
	onTry(t, func(func() error) error { return give })
	Equal(t, All(leave("fail")), "111 <nil>")
	Equal(t, All(noBlock()), "6 <nil>")
	Noted(t, "9 block")
	Panics(t, func() { finalTry() }, "ev.Try", "results_test.go:123")

	give = errHandler
	Equal(t, All(leave("fail")), "1 handler")
	Equal(t, All(finalTry()), "0 handler")
	Equal(t, All(finalTryNamed()), "5 handler")
	Equal(t, All(noBlock()), "5 handler")
	Noted(t, "")
}

func TestFirstRowComesFirst(t *testing.T) {
	onTry(t, func(func() error) error { return nil })
	err := func() error {
		ptolemy.Announce[ev.Try]()
		{
			return errBlock
		}
	}()
	Equal(t, err, nil)
}

func TestErrorVariableIsNotAnExit(t *testing.T) {
	onTry(t, func(next func() error) error { err := next(); Note(err); return err })
	err := func() (err error) {
		ptolemy.Announce[ev.Try]()
		{
			err = errBlock
		}
		Note("after", err)
		return
	}()
	Equal(t, err, errBlock)
	Noted(t, "<nil>; after block")
}

//ptolemy:announce ev.Step
func finalStep() int { return 1 }

//ptolemy:announce ev.Step
func voidStep() { Note("body") }

func TestNoResultsSkipped(t *testing.T) {
	onStep(t, func(func()) {})
	got := func() int {
		ptolemy.Announce[ev.Step]()
		{
			if true {
				return 1
			}
		}
		return 2
	}()
	Equal(t, got, 2)
	voidStep()
	Noted(t, "")
	Panics(t, func() { finalStep() }, "ev.Step", "results_test.go:")

	// A block that ends in a jump out of it is not final.
	for range 2 {
		ptolemy.Announce[ev.Step]()
		{
			break
		}
		Note("on")
	}
	Noted(t, "on; on")
}

func TestSkippedFinalBlockThatPanics(t *testing.T) {
	onStep(t, func(func()) {})
	Panics(t, func() {
		_ = func() int {
			ptolemy.Announce[ev.Step]()
			{
				panic("the block's own")
			}
		}()
	}, "ev.Step")
}

func TestExitWaitsForHandlers(t *testing.T) {
	onStep(t, func(next func()) { next(); Note("handler") })
	func() {
		defer Note("deferred")
		ptolemy.Announce[ev.Step]()
		{
			return
		}
	}()
	Noted(t, "handler; deferred")
}

func TestLastCompletedRunDecides(t *testing.T) {
	script := func(exits ...string) string {
		run := 0
		for range 1 {
			ptolemy.Announce[ev.Step]()
			{
				run++
				switch exits[run-1] {
				case "return":
					return All("returned", run)
				case "continue":
					continue
				case "panic":
					panic("run")
				}
			}
			return All("ended", run)
		}
		return All("continued", run)
	}
	onStep(t, func(next func()) { Recovered(next); Recovered(next) })
	Equal(t, script("return", "end"), "ended 2")
	Equal(t, script("end", "return"), "returned 2")
	Equal(t, script("return", "continue"), "continued 2")
	Equal(t, script("return", "return"), "returned 2")
	Equal(t, script("return", "panic"), "returned 1")
	Equal(t, script("continue", "panic"), "continued 2")
	Equal(t, script("panic", "panic"), "ended 2")
}

func TestRetryUntilNoError(t *testing.T) {
	onTry(t, func(next func() error) error {
		for next() != nil {
		}
		return nil
	})
	got := All(func() (int, error) {
		tries := 0
		ptolemy.Announce[ev.Try]()
		{
			if tries++; tries < 3 {
				return -1, errBlock
			}
		}
		return tries, nil
	}())
	Equal(t, got, "3 <nil>")
}

//ptolemy:announce ev.Step
//ptolemy:announce ev.Try
//ptolemy:announce ev.Load{key: name}
func stacked(ctx context.Context, name string, size int) (string, error) {
	Note("body", name, size)
	return name, nil
}

type box struct{ n int }

//ptolemy:announce ev.Show{v: b}
func (b *box) method() int { return b.n }

func TestAnnounceDirective(t *testing.T) {
	Keep(t, ev.OnLoad(func(ctx context.Context, key string, size int, next ev.LoadThunk) (string, error) {
		Note("load", key, size)
		return next.Invoke(ctx, key+"!")
	}))
	onStep(t, func(next func()) { Note("step"); next() })
	onTry(t, func(next func() error) error { Note("try"); next(); return errHandler })
	Equal(t, All(stacked(background, "k", 3)), "k! handler")
	Noted(t, "step; try; load k 3; body k! 3")

	Keep(t, ev.OnShow(func(v any, next ev.ShowThunk) { v.(*box).n++; next.Invoke() }))
	Equal(t, (&box{1}).method(), 2)
}

func TestActive(t *testing.T) {
	Equal(t, ptolemy.Active[ev.Work](), false)
	for name, start := range map[string]func() *ptolemy.Registration{
		"handler": func() *ptolemy.Registration { return ev.OnWork(func(context.Context, ev.WorkThunk) {}) },
		"track":   ptolemy.Track[ev.Work],
		"any":     func() *ptolemy.Registration { return ptolemy.Advise(ptolemy.Any(), ptolemy.Call.Next) },
		"frame": func() *ptolemy.Registration {
			return ptolemy.Advise(ptolemy.On[ev.Load]().And(ptolemy.Cflow(ptolemy.On[ev.Work]())), ptolemy.Call.Next)
		},
		"with": func() *ptolemy.Registration {
			_, r := ptolemy.With(background, ptolemy.Bind(ptolemy.On[ev.Work](), ptolemy.Call.Next))
			return r
		},
	} {
		r := start()
		Equal(t, All(name, ptolemy.Active[ev.Work]()), name+" true")
		r.Deregister()
		Equal(t, All(name, ptolemy.Active[ev.Work]()), name+" false")
	}
	ptolemy.Scope(ptolemy.Bind(ptolemy.On[ev.Work](), ptolemy.Call.Next))
	{
		Equal(t, ptolemy.Active[ev.Work](), true)
		Equal(t, ptolemy.Active[ev.Step](), false)
	}
}

// alwaysJumps has a block whose only exits are a handler's error and one jump.
func alwaysJumps(n int) error {
again:
	if n == 0 {
		return errBlock
	}
	ptolemy.Announce[ev.Try]()
	{
		n--
		goto again
	}
}

func TestBlockThatAlwaysJumps(t *testing.T) {
	ev.FirstLaw(t, func(t *testing.T) { Equal(t, alwaysJumps(3), errBlock) })
	onTry(t, func(func() error) error { return errHandler })
	Equal(t, alwaysJumps(3), errHandler)
}
