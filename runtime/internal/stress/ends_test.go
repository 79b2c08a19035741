package stress

import (
	"context"
	"math/rand/v2"
	"runtime"
	"sync"
	"testing"
	"weak"

	"github.com/ptolemygo/ptolemygo/runtime/internal/engine"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// Each kind of start marks its beginning, and returns an end that marks itself.
type (
	namedPair    state
	generalPair  state
	locatingPair state
	plainPair    state
	repeater     state
)

// pair visits before the start is marked, and after the end is. So a visit that
// panics leaves a start that returned no end, or an end that has run.
func (t *trail) pair(id int) func() {
	t.visit(id)
	t.marks = append(t.marks, mark{id, false})
	return func() {
		t.end(id)
		t.visit(id)
	}
}

//ptolemy:before glance || attempt
func (p *namedPair) start(t *trail) func() { return t.pair(p.id) }

//ptolemy:before any && within(glanceAt) || attempt
func (p *generalPair) start(ctx context.Context, t *trail) (context.Context, func(err error)) {
	end := t.pair(p.id)
	return context.WithoutCancel(ctx), func(error) { end() }
}

//ptolemy:before glance || attempt
func (p *locatingPair) start(t *trail) func(jp ptolemy.JoinPoint) {
	end := t.pair(p.id)
	return func(ptolemy.JoinPoint) { end() }
}

func (p *plainPair) handleGlance(ctx context.Context, t *trail) (context.Context, func(error)) {
	end := t.pair(p.id)
	return ctx, func(error) { end() }
}

//ptolemy:when attempt
func (*repeater) twice(next func()) { next(); next() }

var pairKinds = []func(*state, ...ptolemy.Option) *ptolemy.Registration{
	func(s *state, opts ...ptolemy.Option) *ptolemy.Registration {
		return ptolemy.Register((*namedPair)(s), opts...)
	},
	func(s *state, opts ...ptolemy.Option) *ptolemy.Registration {
		return ptolemy.Register((*generalPair)(s), opts...)
	},
	func(s *state, opts ...ptolemy.Option) *ptolemy.Registration {
		return ptolemy.Register((*locatingPair)(s), opts...)
	},
	func(s *state, opts ...ptolemy.Option) *ptolemy.Registration {
		return registerGlance((*plainPair)(s), opts...)
	},
	func(s *state, opts ...ptolemy.Option) *ptolemy.Registration {
		start := func(_ context.Context, jp ptolemy.JoinPoint) (context.Context, func(ptolemy.JoinPoint)) {
			end := ptolemy.Get[*trail](jp, "t").pair(s.id)
			return nil, func(ptolemy.JoinPoint) { end() }
		}
		return ptolemy.Watch(ptolemy.On[glance]().Or(ptolemy.On[attempt]()), start, opts...)
	},
}

// balanced reports whether each start has one end, in reverse order.
func balanced(marks []mark) bool {
	var open []int
	for _, m := range marks {
		switch last := len(open) - 1; {
		case !m.end:
			open = append(open, m.id)
		case last < 0 || open[last] != m.id:
			return false
		default:
			open = open[:last]
		}
	}
	return len(open) == 0
}

// Starts, ends and blocks panic, exit and deregister at random, while other
// goroutines register their own, in scopes and outside them.
func TestEachEndRunsOnce(t *testing.T) {
	defer ptolemy.Register(&repeater{}).Deregister()
	var wg sync.WaitGroup
	for g := range goroutines / 4 {
		wg.Go(func() {
			r := rand.New(rand.NewPCG(2, uint64(g)))
			for round := range 60 {
				ctx, scoped := ptolemy.Scoped(t.Context())
				var regs []*ptolemy.Registration
				for i := range 1 + r.IntN(20) {
					opts := []ptolemy.Option{ptolemy.Priority(r.IntN(3) - 1), scoped}
					switch r.IntN(8) {
					case 0:
						opts = opts[:1]
					case 1:
						opts = append(opts, ptolemy.Once())
					}
					kind := pairKinds[r.IntN(len(pairKinds))]
					regs = append(regs, kind(&state{id: (round*goroutines+g)*32 + i}, opts...))
				}
				if marks := disturbed(ctx, r, regs); !balanced(marks) {
					t.Errorf("the ends do not match the starts: %v", marks)
				}
				for _, reg := range regs {
					reg.Deregister()
				}
			}
		})
	}
	wg.Wait()
	if ptolemy.Active[glance]() {
		t.Errorf("still active, with %v", ptolemy.Handlers[glance]())
	}
}

// disturbed makes one announcement on a goroutine of its own, and returns its marks.
func disturbed(ctx context.Context, r *rand.Rand, regs []*ptolemy.Registration) []mark {
	t := &trail{visit: func(int) {
		switch r.IntN(30) {
		case 0:
			panic("disturbed")
		case 1:
			runtime.Goexit()
		case 2, 3:
			regs[r.IntN(len(regs))].Deregister()
		case 4, 5:
			runtime.Gosched()
		}
	}}
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer func() {
			if r := recover(); r != nil && r != "disturbed" {
				panic(r)
			}
		}()
		_ = []func(context.Context, *trail) error{glanceAt, attemptAt}[r.IntN(2)](ctx, t)
	}()
	<-done
	return t.marks
}

// A scope keeps its chains, which must not keep the handlers of others.
func TestScopeLetsGoOfItsNeighbours(t *testing.T) {
	for _, neighbour := range []string{"global", "outer scope"} {
		o := new(state)
		kept := weak.Make(o)
		ctx, other := register(t.Context(), (*wrapper)(o), neighbour != "global")
		ctx, mine := ptolemy.With(ctx, &hooks{id: 1})
		if n := runs(t, announce(ctx, false, nil, nil), 0); n != 1 {
			t.Errorf("the %s neighbour ran %d times", neighbour, n)
		}
		other.Deregister()
		runtime.GC()
		if kept.Value() != nil {
			t.Errorf("the %s neighbour was kept", neighbour)
		}
		if n := runs(t, announce(ctx, false, nil, nil), 0); n != 0 {
			t.Errorf("the %s neighbour ran after its end", neighbour)
		}
		mine.Deregister()
	}
}

// The gate stays open for the next request, but not for ever.
func TestGateClosesAfterTheLastScope(t *testing.T) {
	gate := engine.EventOf(engine.TypeFor[glance]())
	_, reg := ptolemy.With(t.Context(), &namedPair{})
	reg.Deregister()
	if ptolemy.Active[glance]() || !gate.Active() {
		t.Errorf("Active is %t and the gate's %t, want only the gate's", ptolemy.Active[glance](), gate.Active())
	}
	// The chance that so many all miss their turn to close it is below 1e-40.
	for range 100_000 {
		_ = glanceAt(t.Context(), &trail{visit: func(int) {}})
	}
	if gate.Active() {
		t.Error("the gate is still open")
	}
}

// A pointcut with a predicate leaves the plans with its last scope. So here
// requests keep arriving just as another takes it out.
func TestNoScopeIsMissedAsTheGateCloses(t *testing.T) {
	ptolemy.Register(&namedPair{}).Deregister() // closes the gates that other tests' scopes have left open
	pointcut := ptolemy.On[attempt]().And(ptolemy.If(func(ptolemy.JoinPoint) bool { return true }))
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			runs := 0
			observer := ptolemy.Bind(pointcut, func(c ptolemy.Call) []any { runs++; return c.Next() })
			for i := range 2000 {
				ctx, reg := ptolemy.With(t.Context(), observer)
				active := ptolemy.Active[attempt]()
				_ = attemptAt(ctx, &trail{visit: func(int) {}})
				reg.Deregister()
				if !active || runs != i+1 {
					t.Errorf("request %d: Active is %t, and the advice has run %d times", i, active, runs)
					return
				}
				runtime.Gosched()
			}
		})
	}
	wg.Wait()
	if engine.EventOf(engine.TypeFor[attempt]()).Active() {
		t.Error("the gate is still open")
	}
}
