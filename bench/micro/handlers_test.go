package micro

import (
	"fmt"
	"runtime"
	"sync"
	"testing"

	"github.com/asaskevich/EventBus"

	"github.com/ptolemygo/ptolemygo/bench/internal/harness"
)

// measure times a loop that adds one to a counter on each turn.
func measure[O harness.Observer](b *testing.B, loop func(c *Counter, n int), observers ...O) {
	b.Helper()
	c := new(Counter)
	harness.Measure(b, func(n int) { loop(c, n) }, observers...)
	harness.Want(b, "runs of the block", c.value, b.N)
}

// repeat makes a loop of a call. The indirect call is the same for every variant.
func repeat(f func(*Counter)) func(*Counter, int) {
	return func(c *Counter, n int) {
		for range n {
			f(c)
		}
	}
}

var sink int

// idle has each function without its announcement, and then with it.
var idle = []struct {
	name          string
	plain, events func(c *Counter, n int)
}{
	{"setter", func(c *Counter, n int) {
		for i := range n {
			c.setPlain(i + 1)
		}
	}, func(c *Counter, n int) {
		for i := range n {
			c.Set(i + 1)
		}
	}},
	{"locals", func(c *Counter, n int) {
		for range n {
			sink = c.addPlain(1)
		}
	}, addEvents},
	{"small", func(c *Counter, n int) {
		for range n {
			sink = c.addSmallPlain(1)
		}
	}, func(c *Counter, n int) {
		for range n {
			sink = c.AddSmall(1)
		}
	}},
}

func incEvents(c *Counter, n int) {
	for range n {
		c.Inc()
	}
}

func addEvents(c *Counter, n int) {
	for range n {
		sink = c.Add(1)
	}
}

// BenchmarkIdle has no handlers.
func BenchmarkIdle(b *testing.B) {
	for _, f := range idle {
		b.Run("func="+f.name+"/impl=plain", func(b *testing.B) { measure[watcher](b, f.plain) })
		b.Run("func="+f.name+"/impl=events", func(b *testing.B) { measure[watcher](b, f.events) })
	}
}

// BenchmarkFastPaths shows the three fast paths beside a plain call and a
// locked list. Each has one handler, or none.
func BenchmarkFastPaths(b *testing.B) {
	b.Run("impl=plain", func(b *testing.B) { measure[watcher](b, repeat((*Counter).incPlain)) })
	b.Run("impl=idle", func(b *testing.B) { measure[watcher](b, repeat((*Counter).Inc)) })
	for _, v := range []struct {
		name string
		make func() harness.Observer
	}{
		{"before", func() harness.Observer { return new(early) }},
		{"after", func() harness.Observer { return new(watcherA) }},
		{"when", func() harness.Observer { return new(wrapperA) }},
	} {
		b.Run("impl="+v.name, func(b *testing.B) {
			o := v.make()
			harness.Register(b, o)
			measure(b, repeat((*Counter).Inc), o)
		})
	}
	b.Run("impl=mutex", func(b *testing.B) {
		l, o := new(mutexList), new(watcherA)
		l.add(o)
		measure(b, repeat(l.inc), o)
	})
}

// notifiers are the ways to tell listeners of a change. Each returns its loop.
var notifiers = []struct {
	name  string
	setUp func(b *testing.B, listeners []listener) func(c *Counter, n int)
}{
	{"mutex", func(_ *testing.B, listeners []listener) func(*Counter, int) {
		l := new(mutexList)
		for _, o := range listeners {
			l.add(o)
		}
		return func(c *Counter, n int) {
			for range n {
				l.inc(c)
			}
		}
	}},
	{"events", func(b *testing.B, listeners []listener) func(*Counter, int) {
		harness.Register(b, listeners...)
		return incEvents
	}},
	{"rwmutex", func(_ *testing.B, listeners []listener) func(*Counter, int) {
		l := new(rwMutexList)
		for _, o := range listeners {
			l.add(o)
		}
		return func(c *Counter, n int) {
			for range n {
				l.inc(c)
			}
		}
	}},
	{"cow", func(_ *testing.B, listeners []listener) func(*Counter, int) {
		l := new(cowList)
		for _, o := range listeners {
			l.add(o)
		}
		return func(c *Counter, n int) {
			for range n {
				l.inc(c)
			}
		}
	}},
	{"eventbus", func(b *testing.B, listeners []listener) func(*Counter, int) {
		l := bus{EventBus.New()}
		for _, o := range listeners {
			if err := l.Subscribe(topic, o.changed); err != nil {
				b.Fatal(err)
			}
		}
		return func(c *Counter, n int) {
			for range n {
				l.inc(c)
			}
		}
	}},
}

// mixes are the numbers of types among the observers.
var mixes = []struct {
	name  string
	types int
}{{"one", 1}, {"mixed", 4}}

// BenchmarkAfter tells observers of a change.
func BenchmarkAfter(b *testing.B) {
	for _, mix := range mixes {
		for _, n := range harness.Counts {
			for _, impl := range notifiers {
				b.Run(fmt.Sprintf("types=%s/n=%d/impl=%s", mix.name, n, impl.name), func(b *testing.B) {
					watchers := newWatchers(n, mix.types)
					var listeners []listener
					for _, w := range watchers {
						listeners = append(listeners, w)
					}
					measure(b, impl.setUp(b, listeners), watchers...)
				})
			}
		}
	}
}

// chains are the ways to wrap a change. Each returns a loop whose block uses
// only the receiver, and one whose block captures locals.
var chains = []struct {
	name  string
	setUp func(b *testing.B, wrappers []wrapper) (receiver, locals func(c *Counter, n int))
}{
	{"interceptors", func(_ *testing.B, wrappers []wrapper) (receiver, locals func(*Counter, int)) {
		var chain interceptorChain
		for _, w := range wrappers {
			chain = append(chain, w.interceptor())
		}
		receiver = func(c *Counter, n int) {
			for range n {
				chain.inc(c)
			}
		}
		locals = func(c *Counter, n int) {
			for range n {
				sink = chain.add(c, 1)
			}
		}
		return receiver, locals
	}},
	{"events", func(b *testing.B, wrappers []wrapper) (receiver, locals func(*Counter, int)) {
		harness.Register(b, wrappers...)
		return incEvents, addEvents
	}},
	{"pocketbase", func(b *testing.B, wrappers []wrapper) (receiver, locals func(*Counter, int)) {
		h := new(hooks)
		for _, w := range wrappers {
			h.BindFunc(w.hook())
		}
		receiver = func(c *Counter, n int) {
			for range n {
				if err := h.inc(c); err != nil {
					b.Fatal(err)
				}
			}
		}
		locals = func(c *Counter, n int) {
			for range n {
				var err error
				if sink, err = h.add(c, 1); err != nil {
					b.Fatal(err)
				}
			}
		}
		return receiver, locals
	}},
}

// BenchmarkWhen runs a change inside wrapping handlers.
func BenchmarkWhen(b *testing.B) {
	for _, block := range []string{"receiver", "locals"} {
		for _, mix := range mixes {
			for _, n := range harness.Counts {
				for _, impl := range chains {
					b.Run(fmt.Sprintf("block=%s/types=%s/n=%d/impl=%s", block, mix.name, n, impl.name), func(b *testing.B) {
						wrappers := newWrappers(n, mix.types)
						loop, locals := impl.setUp(b, wrappers)
						if block == "locals" {
							loop = locals
						}
						measure(b, loop, wrappers...)
					})
				}
			}
		}
	}
}

// BenchmarkParallel announces on one core and on all, each goroutine about its
// own subject. Its time is that of one announcement as its goroutine sees it,
// so it stays level unless the cores contend.
func BenchmarkParallel(b *testing.B) {
	for _, n := range []int{0, 1, 10} {
		for _, cores := range []string{"one", "all"} {
			run := func(impl string, setUp func(*testing.B) func(*Counter, int)) {
				b.Run(fmt.Sprintf("n=%d/cores=%s/impl=%s", n, cores, impl), func(b *testing.B) {
					goroutines := 1
					if cores == "all" {
						goroutines = runtime.GOMAXPROCS(0)
					}
					inParallel(b, goroutines, n, setUp(b))
				})
			}
			for _, impl := range notifiers {
				run(impl.name, func(b *testing.B) func(*Counter, int) {
					var listeners []listener
					for range n {
						listeners = append(listeners, &visitor{weight: 1})
					}
					return impl.setUp(b, listeners)
				})
			}
			run("when", func(b *testing.B) func(*Counter, int) {
				for range n {
					harness.Register(b, &escort{weight: 1})
				}
				return incEvents
			})
		}
	}
}

// inParallel times goroutines that each run a loop b.N times.
func inParallel(b *testing.B, goroutines, handlers int, loop func(*Counter, int)) {
	subjects := make([]struct {
		_ [128]byte // each has its own cache line
		Counter
		_ [128]byte
	}, goroutines)
	var wg sync.WaitGroup
	b.ReportAllocs()
	b.ResetTimer()
	for i := range subjects {
		wg.Go(func() { loop(&subjects[i].Counter, b.N) })
	}
	wg.Wait()
	b.StopTimer()
	for i := range subjects {
		harness.Want(b, "runs of the block", subjects[i].value, b.N)
		harness.Want(b, "runs of the handlers", subjects[i].seen, handlers*b.N)
	}
}
