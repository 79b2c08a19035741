package stress

import (
	"context"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"weak"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

const goroutines = 64

// runs returns how often a handler ran, and fails if the marks do not nest.
func runs(t *testing.T, marks []mark, id int) (n int) {
	var ids []int
	for _, m := range marks[:len(marks)/2] {
		if ids = append(ids, m.id); m.id == id {
			n++
		}
	}
	if !slices.Equal(marks, nested(ids...)) {
		t.Errorf("the handlers do not nest around one run of the block: %v", marks)
	}
	return n
}

func requireIdle(t *testing.T) {
	t.Helper()
	if ptolemy.Active[touch]() || ptolemy.Active[poke]() {
		t.Errorf("still active, with %v", ptolemy.Handlers[poke]())
	}
}

// Whatever the others do, a goroutine's own handler runs once in an announcement
// that begins while it is registered, and never in one that begins afterwards.
func TestNoLostOrDoubledCall(t *testing.T) {
	const steady = 1 << 30
	reg := ptolemy.Register(&hooks{id: steady})
	shared := new(subject)
	var wg sync.WaitGroup
	for g := range goroutines {
		wg.Go(func() {
			r := rand.New(rand.NewPCG(1, uint64(g)))
			for round := range 30 {
				id, s := round*goroutines+g, []*subject{shared, {}}[r.IntN(2)]
				opts := []ptolemy.Option{ptolemy.Priority(r.IntN(3) - 1), ptolemy.For(s)}[:1+r.IntN(2)]
				observer := kinds[r.IntN(len(kinds))](&state{id: id})
				ctx, mine := context.Background(), (*ptolemy.Registration)(nil)
				expect := func(want int, visit func(int)) {
					marks := announce(ctx, r.IntN(2) == 0, s, visit)
					if got, other := runs(t, marks, id), runs(t, marks, steady); got != want || other != 1 {
						t.Errorf("%T ran %d times, want %d; the steady observer ran %d times", observer, got, want, other)
					}
				}
				expect(0, func(at int) {
					if at == steady {
						ctx, mine = register(ctx, observer, r.IntN(3) == 0, opts...)
						expect(1, nil)
					}
				})
				runtime.Gosched()
				expect(1, func(at int) {
					if at != steady {
						return
					}
					if r.IntN(2) == 0 {
						mine.Deregister()
					} else {
						ptolemy.Deregister(observer)
					}
					expect(0, nil)
				})
			}
		})
	}
	wg.Wait()
	reg.Deregister()
	requireIdle(t)
}

func TestOnceUnderContention(t *testing.T) {
	const each = 20
	var calls [goroutines * each]atomic.Int32
	var wg sync.WaitGroup
	for g := range goroutines {
		wg.Go(func() {
			for i := range each {
				register(t.Context(), kinds[i%len(kinds)](&state{id: g*each + i}), false, ptolemy.Once())
				runtime.Gosched()
				runs(t, announce(t.Context(), i%2 == 0, nil, func(id int) {
					if id != block {
						calls[id].Add(1)
						runtime.Gosched()
					}
				}), 0)
			}
		})
	}
	wg.Wait()
	for id := range calls {
		if n := calls[id].Load(); n != 1 {
			t.Errorf("registration %d ran %d times", id, n)
		}
	}
	requireIdle(t)
}

func TestPanicAndGoexit(t *testing.T) {
	var ids []int
	var regs []*ptolemy.Registration
	for id, kind := range kinds {
		_, reg := register(t.Context(), kind(&state{id: id}), false, ptolemy.Innermost())
		ids, regs = append(ids, id), append(regs, reg)
	}
	var wg sync.WaitGroup
	for g := range goroutines {
		wg.Add(1)
		go func() {
			defer wg.Done()
			victim, exit := g/2%(len(kinds)+1)-1, g%2 == 0
			defer func() {
				if r := recover(); exit && r != nil || !exit && r != any(g) {
					t.Errorf("goroutine %d recovered %v", g, r)
				}
				s := new(subject)
				defer ptolemy.Register(&wrapper{id: 100}, ptolemy.For(s)).Deregister()
				if got, want := announce(t.Context(), false, s, nil), nested(append([]int{100}, ids...)...); !slices.Equal(got, want) {
					t.Errorf("got %v, want %v", got, want)
				}
			}()
			announce(t.Context(), g%3 == 0, nil, func(id int) {
				if id == victim && exit {
					runtime.Goexit()
				} else if id == victim {
					panic(g)
				}
			})
			t.Errorf("goroutine %d went on after its announcement", g)
		}()
	}
	wg.Wait()
	for _, reg := range regs {
		reg.Deregister()
	}
	requireIdle(t)
}

// The registration, its context and a neighbour of the same kind all stay.
func TestCollectedAfterDeregistration(t *testing.T) {
	for _, kind := range kinds {
		for _, how := range []string{"Register", "For", "With", "With and For", "Once", "Deregister"} {
			_, neighbour := register(t.Context(), kind(&state{id: 1}), false, ptolemy.For(new(subject)))
			o, s := new(state), new(subject)
			weakObserver, weakSubject, observer := weak.Make(o), weak.Make(s), kind(o)
			opts := map[string][]ptolemy.Option{
				"For": {ptolemy.For(s)}, "With and For": {ptolemy.For(s)}, "Once": {ptolemy.For(s), ptolemy.Once()},
			}[how]
			ctx, reg := register(t.Context(), observer, how == "With" || how == "With and For", opts...)
			if n := runs(t, announce(ctx, false, s, nil), 0) + runs(t, announce(ctx, true, s, nil), 0); n == 0 {
				t.Errorf("%T, %s: the handler did not run", observer, how)
			}
			if how == "Deregister" {
				ptolemy.Deregister(observer)
			} else if how != "Once" {
				reg.Deregister()
			}
			runtime.GC()
			if weakObserver.Value() != nil || weakSubject.Value() != nil {
				t.Errorf("%T, %s: observer kept: %v, subject kept: %v", kind(nil), how, weakObserver.Value() != nil, weakSubject.Value() != nil)
			}
			runtime.KeepAlive(ctx)
			runtime.KeepAlive(reg)
			neighbour.Deregister()
		}
	}
	requireIdle(t)
}

// Observers of one type share what is known about their bindings. That must
// not hold on to the first of them.
func TestFirstOfItsKindIsCollected(t *testing.T) {
	for _, kind := range kinds {
		o := new(state)
		first := weak.Make(o)
		_, reg := register(t.Context(), kind(o), false)
		_, second := register(t.Context(), kind(new(state)), false)
		announce(t.Context(), false, nil, nil)
		reg.Deregister()
		if runtime.GC(); first.Value() != nil {
			t.Errorf("%T was kept", kind(nil))
		}
		second.Deregister()
	}
}
