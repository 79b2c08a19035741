//go:build ptolemy

package blocks

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	. "example.com/m/check"
	"example.com/m/ev"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

func together(next func()) {
	var wg sync.WaitGroup
	for range 8 {
		wg.Go(next)
	}
	wg.Wait()
}

//ptolemy:announce ev.Calc
func square(n int) (r int) {
	r = n
	n *= r
	r = n
	return
}

//ptolemy:announce ev.Calc
//ptolemy:announce ev.Step
func squareNested(n int) int {
	n *= n
	return n
}

//ptolemy:announce ev.Calc
func squareDeferred(n int) (r int) {
	defer func() { r *= n }()
	return n
}

func squareLocal(n int) int {
	type local int
	var one local = 1
	ptolemy.Announce[ev.Calc](n)
	{
		n *= n * int(one)
		return n
	}
}

//ptolemy:announce ev.Calc
//ptolemy:announce ev.Step
func squareNestedNamed(n int) (r int) {
	r = n * n
	return
}

func TestConcurrentRunsHaveTheirOwnValues(t *testing.T) {
	for name, f := range map[string]func(int) int{
		"named": square, "nested": squareNested, "deferred": squareDeferred, "local": squareLocal, "both": squareNestedNamed,
	} {
		t.Run(name, func(t *testing.T) {
			Keep(t, ev.OnCalc(func(_ int, next ev.CalcThunk) int {
				var i, sum atomic.Int64
				together(func() { sum.Add(int64(next.Invoke(int(i.Add(1))))) })
				return int(sum.Load())
			}))
			Equal(t, f(0), 204)
			onStep(t, func(next func()) { next() })
			Equal(t, f(0), 204)
		})
	}
}

func TestConcurrentRunsShareVariables(t *testing.T) {
	onStep(t, together)
	flat := func() int {
		var mu sync.Mutex
		n := 0
		ptolemy.Announce[ev.Step]()
		{
			mu.Lock()
			n++
			mu.Unlock()
		}
		return n
	}
	nested := func(mu *sync.Mutex) int {
		n := 0
		ptolemy.Announce[ev.Step]()
		{
			ptolemy.Announce[ev.Inner]()
			{
				mu.Lock()
				n++
				mu.Unlock()
			}
		}
		return n
	}
	local := func(mu *sync.Mutex) int {
		type count int
		var n count
		ptolemy.Announce[ev.Step]()
		{
			ptolemy.Announce[ev.Inner]()
			{
				mu.Lock()
				n++
				mu.Unlock()
			}
		}
		return int(n)
	}
	elements := func() (sum int) {
		var slots [8]int
		var next atomic.Int32
		ptolemy.Announce[ev.Step]()
		{
			i := next.Add(1) - 1
			ptolemy.Announce[ev.Inner]()
			{
				slots[i] = 1
			}
		}
		for _, n := range slots {
			sum += n
		}
		return sum
	}
	all := func() string { return All(flat(), nested(new(sync.Mutex)), local(new(sync.Mutex)), elements()) }
	Equal(t, all(), "8 8 8 8")
	Keep(t, ev.OnInner(func(next ev.InnerThunk) { next.Invoke() }))
	Equal(t, all(), "8 8 8 8")
}

func TestConcurrentExits(t *testing.T) {
	onStep(t, together)
	var runs atomic.Int64
	a, b := func() (int64, int64) {
		ptolemy.Announce[ev.Step]()
		{
			n := runs.Add(1)
			return n, -n
		}
	}()
	if a < 1 || a != -b {
		t.Errorf("got %d and %d, want the results of one run", a, b)
	}
}

func TestLateRun(t *testing.T) {
	var late func()
	onStep(t, func(next func()) { late = next })
	f := func(word string) (string, error) {
		n := 1
		ptolemy.Announce[ev.Step]()
		{
			n++
			if Note(word, n); n > 0 {
				return "block", errBlock
			}
		}
		return "skipped", nil
	}
	Equal(t, All(f("first")), "skipped <nil>")
	first := late
	f("second")
	first()
	late()
	first()
	Noted(t, "first 2; second 2; first 3")
}

// A handler that gives up on a run, as a timeout does, must not race with it.
func TestAbandonedRun(t *testing.T) {
	var wg sync.WaitGroup
	Keep(t, ev.OnLoad(func(ctx context.Context, key string, _ int, next ev.LoadThunk) (string, error) {
		wg.Go(func() { next.Invoke(ctx, key) })
		return "", errHandler
	}))
	onTry(t, func(next func() error) error { wg.Go(func() { next() }); return errHandler })
	named := func(ctx context.Context, key string) (data string, err error) {
		ptolemy.Announce[ev.Load](ctx, key, 0)
		{
			data, err = key, ctx.Err()
			return
		}
	}
	partial := func(key string) (string, error) {
		ptolemy.Announce[ev.Try]()
		{
			return key, nil
		}
	}
	for range 50 {
		Equal(t, All(named(background, "k")), " handler")
		if _, err := partial("k"); err != errHandler {
			t.Error(err)
		}
	}
	wg.Wait()
}

type ctxKey struct{}

func TestReplacement(t *testing.T) {
	for _, suffix := range []string{"i", "o"} {
		Keep(t, ev.OnLoad(func(ctx context.Context, key string, _ int, next ev.LoadThunk) (string, error) {
			Note(key, ctx.Value(ctxKey{}))
			return next.Invoke(context.WithValue(ctx, ctxKey{}, suffix), key+suffix)
		}))
	}
	plain := func(ctx context.Context, key string) (string, error) {
		defer func() { Note("outside", key, ctx.Value(ctxKey{})) }()
		ptolemy.Announce[ev.Load](ctx, key, 0)
		{
			return func() string { return All(key, ctx.Value(ctxKey{})) }(), nil
		}
	}
	Equal(t, All(plain(background, "k")), "koi i <nil>")
	Noted(t, "k <nil>; ko o; outside k <nil>")

	field := func(r struct{ ctx context.Context }, key string) (string, error) {
		ptolemy.Announce[ev.Load](r.ctx, key, 0)
		{
			return All(key, r.ctx.Value(ctxKey{})), nil
		}
	}
	Equal(t, All(field(struct{ ctx context.Context }{background}, "k")), "koi <nil> <nil>")
	Noted(t, "k <nil>; ko o")
}

func TestRetryStartsFromItsOwnCopy(t *testing.T) {
	Keep(t, ev.OnCalc(func(n int, next ev.CalcThunk) int { return next.Invoke(n) + next.Invoke(n) }))
	Equal(t, square(3), 18)
	Equal(t, squareNested(3), 18)
	Equal(t, squareLocal(3), 18)
}

func TestReplacedContextEndsWithTheBlock(t *testing.T) {
	Keep(t, ev.OnWork(func(ctx context.Context, next ev.WorkThunk) {
		next.Invoke(context.WithValue(ctx, ctxKey{}, fmt.Sprint(ctx.Value(ctxKey{}), "+")))
	}))
	ctx := context.WithValue(background, ctxKey{}, "c")
	for range 2 {
		ptolemy.Announce[ev.Work](ctx)
		{
			ptolemy.Announce[ev.Work](ctx)
			{
				Note(ctx.Value(ctxKey{}))
			}
			Note(ctx.Value(ctxKey{}))
		}
	}
	Note(ctx.Value(ctxKey{}))
	Noted(t, "c++; c+; c++; c+; c")
}

// An announcement gives its handlers the values as they were when it began.
func TestValuesAreNotLive(t *testing.T) {
	Keep(t, ev.OnShow(func(v any, next ev.ShowThunk) { Note(v); next.Invoke() }))
	Keep(t, ev.OnShow(func(v any, next ev.ShowThunk) { next.Invoke(); next.Invoke() }))
	n := 1
	ptolemy.Announce[ev.Show](n)
	{
		n *= 2
	}
	Equal(t, n, 4)
	Noted(t, "1; 1")
}

// A hedge returns when its first run ends, and leaves the others running. A
// variable that a closure also reaches is never copied, so a lock protects it.
func TestHedgedRuns(t *testing.T) {
	var wg sync.WaitGroup
	onStep(t, func(next func()) {
		ended := make(chan bool, 4)
		for range cap(ended) {
			wg.Go(func() { next(); ended <- true })
		}
		<-ended
	})
	for range 200 {
		var mu sync.Mutex
		n := 0
		read := func() int {
			mu.Lock()
			defer mu.Unlock()
			return n
		}
		ptolemy.Announce[ev.Step]()
		{
			mu.Lock()
			n++
			mu.Unlock()
		}
		if read() == 0 {
			t.Error("the run that ended was lost")
		}
	}
	wg.Wait()
}
