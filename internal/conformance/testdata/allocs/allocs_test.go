package allocs

import (
	"context"
	"testing"

	"example.com/m/check"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

var (
	calls int
	big   = 1000 // too large to box without allocating
)

type hooks struct{ _ int }

//ptolemy:before Change || Step || Try || Load || Put[int]
//ptolemy:after Change || Step || Try || Load || Put[int]
func (*hooks) count() { calls++ }

//ptolemy:before Load
func (*hooks) admit(key string, size int) error { return nil }

//ptolemy:after Load
func (*hooks) results(data string, err error) {}

type heir struct{ hooks }

type locatingHooks struct{}

//ptolemy:before Change || Step || Try || Load || Put[int]
//ptolemy:after Change || Step || Try || Load || Put[int]
func (locatingHooks) count(jp ptolemy.JoinPoint) { calls += len(jp.Event()) + len(jp.Func()) }

type placedHooks struct{}

//ptolemy:after (Change || Step || Try || Load || Put[int]) && !within(placedHooks)
func (placedHooks) count() { calls++ }

type wrapper struct{ _ int }

//ptolemy:when Change || Step || Put[int]
func (*wrapper) plain(next func()) { calls++; next() }

//ptolemy:when Try
func (*wrapper) try(n int, next func() error) error { calls++; return next() }

//ptolemy:when Load
func (*wrapper) load(key string, next func(key string) (string, error)) (string, error) {
	calls++
	return next(key)
}

type partialWrapper struct{}

//ptolemy:when Change || Step || Try || Load || Put[int]
func (partialWrapper) none(jp ptolemy.JoinPoint, next func()) { calls += len(jp.Event()); next() }

//ptolemy:when Load
func (partialWrapper) span(ctx context.Context, next func(ctx context.Context) error) error {
	return next(ctx)
}

// api registers handlers through the generated API.
func api(t *testing.T) {
	check.Keep(t, OnChange(func(_ Figure, next ChangeThunk) { calls++; next.Invoke() }))
	check.Keep(t, OnStep(func(next StepThunk) { calls++; next.Invoke() }))
	check.Keep(t, OnTry(func(_ int, next TryThunk) error { calls++; return next.Invoke() }))
	check.Keep(t, OnPut(func(_ int, next PutThunk[int]) { calls++; next.Invoke() }))
	check.Keep(t, OnLoad(func(ctx context.Context, key string, _ int, next LoadThunk) (string, error) {
		calls++
		return next.Invoke(ctx, key)
	}))
}

func TestAllocations(t *testing.T) {
	p, c, ctx := new(Point), new(cell[int]), context.Background()
	shapes := []struct {
		name string
		run  func()
		when float64 // the most with when handlers: one for each block that needs a frame
	}{
		{"SetX", func() { p.SetX(big) }, 1},
		{"SetName", func() { p.SetName("p") }, 1},
		{"receiverAsContext", p.receiverAsContext, 0},
		{"receiverOnly", p.receiverOnly, 0},
		{"noBlock", p.noBlock, 0},
		{"contextAndResults", func() { p.contextAndResults(ctx, "key", big) }, 0},
		{"deferring", func() { p.deferring(ctx, "key", big) }, 0},
		{"onlyError", func() { p.onlyError(big) }, 0},
		{"nestedReceiver", p.nestedReceiver, 0},
		{"fieldAsValue", func() { p.fieldAsValue() }, 0},
		{"genericMethod", func() { c.set(big) }, 0},
		{"uncarriedResult", func() { p.uncarriedResult(big) }, 1},
		{"getter", func() { p.getter() }, 1},
		{"earlyReturn", func() { p.earlyReturn(big) }, 1},
		{"jumps", p.jumps, 1},
		{"locals", func() { locals(big) }, 1},
		{"inDeferredLiteral", func() { inDeferredLiteral(big) }, 1},
		{"namedResult", func() { namedResult(big) }, 1},
		{"namedResultWithDefer", func() { namedResultWithDefer(p, big) }, 1},
		{"nestedLocals", func() { nestedLocals(big) }, 2},
		{"inLiteral", func() { inLiteral(big) }, 1},
		{"genericFunc", func() { genericFunc(big) }, 1},
		{"deferredReader", func() { deferredReader(big) }, 1},
		{"deferringLiteral", func() { deferringLiteral(big) }, 0},
		{"literalInBlock", func() { literalInBlock(big) }, 1},
		{"rangeOverFunc", func() { rangeOverFunc(big) }, 1},
		{"localConstant", func() { localConstant(big) }, 1},
	}
	observe := func(observers ...any) func(*testing.T) {
		return func(t *testing.T) {
			for _, o := range observers {
				check.Register(t, o)
			}
		}
	}
	for _, mode := range []struct {
		name     string
		register func(*testing.T)
		wraps    bool
	}{
		{"hooks", observe(&hooks{}), false},
		{"hooks with a join point", observe(locatingHooks{}), false},
		{"hooks with within", observe(placedHooks{}), false},
		{"inherited hooks", observe(&heir{}), false},
		{"when", observe(&wrapper{}), true},
		{"when with partial results", observe(partialWrapper{}), true},
		{"generated API", api, true},
		{"mixed", observe(&hooks{}, &wrapper{}, locatingHooks{}, partialWrapper{}), true},
	} {
		for _, n := range []int{1, 10} {
			t.Run(mode.name, func(t *testing.T) {
				for range n {
					mode.register(t)
				}
				for _, s := range shapes {
					most := 0.0
					if mode.wraps {
						most = s.when
					}
					calls = 0
					if got := testing.AllocsPerRun(20, s.run); got > most || calls == 0 {
						t.Errorf("%s, %d observers: %v allocations and %d calls, want at most %v allocations", s.name, n, got, calls, most)
					}
				}
			})
		}
	}
	// Last, so that it also shows that deregistering restores the idle path.
	for _, s := range shapes {
		if got := testing.AllocsPerRun(20, s.run); got > 0 {
			t.Errorf("%s, idle: %v allocations", s.name, got)
		}
	}
}

func TestIdleBlockWithALocalType(t *testing.T) {
	check.Equal(t, testing.AllocsPerRun(20, func() { localType(big); declaresType(big) }), 0)
}

func TestSubjectDoesNotAllocate(t *testing.T) {
	p, other := new(Point), new(Point)
	check.Register(t, &hooks{}, ptolemy.For(p))
	calls = 0
	check.Equal(t, testing.AllocsPerRun(20, func() { p.SetX(big); other.SetX(big) }), 0)
	check.Equal(t, calls, 2*21)
}

func TestUntouchedEventsStayIdle(t *testing.T) {
	check.Keep(t, ptolemy.Advise(ptolemy.Cflow(ptolemy.On[Load]()), ptolemy.Call.Next))
	check.Equal(t, testing.AllocsPerRun(20, func() { locals(big); namedResult(big) }), 0)
}
