package micro

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/ptolemygo/ptolemygo/bench/internal/harness"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// A scoper registers an observer for part of the program, and returns the
// context for an announcement about c in that part.
type scoper func(o *stepper, c *Counter) (context.Context, *ptolemy.Registration)

func forSubject(o *stepper, c *Counter) (context.Context, *ptolemy.Registration) {
	return context.Background(), ptolemy.Register(o, ptolemy.For(c))
}

func withContext(o *stepper, _ *Counter) (context.Context, *ptolemy.Registration) {
	return ptolemy.With(context.Background(), o)
}

// BenchmarkFor works on one subject while others have handlers too.
func BenchmarkFor(b *testing.B) { amongOthers(b, forSubject, 10, 100_000) }

// BenchmarkWith works on one context while others are live.
func BenchmarkWith(b *testing.B) { amongOthers(b, withContext, 10, 10_000) }

func amongOthers(b *testing.B, scope scoper, sizes ...int) {
	for _, size := range sizes {
		b.Run(fmt.Sprintf("others=%d", size), func(b *testing.B) {
			others := make([]stepper, size)
			for i := range others {
				_, reg := scope(&others[i], new(Counter))
				b.Cleanup(reg.Deregister)
			}
			b.Run("op=announce", func(b *testing.B) {
				o, c := new(stepper), new(Counter)
				ctx, reg := scope(o, c)
				defer reg.Deregister()
				harness.Measure(b, func(n int) { steps(ctx)(c, n) }, o)
			})
			b.Run("op=change", func(b *testing.B) { change(b, scope) })
			for i := range others {
				harness.Want(b, "runs of another's handler", others[i].Runs, 0)
			}
		})
	}
}

// change registers, announces and deregisters, and reports the first and last
// apart. It works in batches, because reading the clock costs as much as they do.
func change(b *testing.B, scope scoper) {
	var batch [10]struct {
		o   stepper
		c   Counter
		ctx context.Context
		reg *ptolemy.Registration
	}
	var registering, deregistering time.Duration
	b.ReportAllocs()
	for done := 0; done < b.N; done += len(batch) {
		batch := batch[:min(len(batch), b.N-done)]
		start := time.Now()
		for i := range batch {
			x := &batch[i]
			x.ctx, x.reg = scope(&x.o, &x.c)
		}
		registering += time.Since(start)
		for i := range batch {
			batch[i].c.Step(batch[i].ctx)
		}
		start = time.Now()
		for i := range batch {
			batch[i].reg.Deregister()
		}
		deregistering += time.Since(start)
	}
	b.StopTimer()
	runs := 0
	for i := range batch {
		if x := &batch[i]; x.reg != nil {
			x.c.Step(x.ctx) // too late to count
			runs += x.o.Runs
		}
	}
	harness.Want(b, "runs of the handlers", runs, b.N)
	b.ReportMetric(float64(registering)/float64(b.N), "register-ns/op")
	b.ReportMetric(float64(deregistering)/float64(b.N), "deregister-ns/op")
}

// BenchmarkRegistrations puts many observers on one event, announces it once,
// and removes them.
func BenchmarkRegistrations(b *testing.B) {
	for _, n := range []int{1_000, 10_000} {
		b.Run(fmt.Sprintf("n=%d", n), func(b *testing.B) {
			watchers, regs := newWatchers(n, 4), make([]*ptolemy.Registration, n)
			measure(b, func(c *Counter, turns int) {
				for range turns {
					for i, w := range watchers {
						regs[i] = ptolemy.Register(w)
					}
					c.Inc()
					for _, reg := range regs {
						reg.Deregister()
					}
				}
			}, watchers...)
		})
	}
}
