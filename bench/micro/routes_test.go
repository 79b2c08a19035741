package micro

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/ptolemygo/ptolemygo/bench/internal/harness"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// A route sets up one way to a handler. It returns its loop, and those that run on each turn.
type route func(tb testing.TB) (loop func(c *Counter, n int), observers []harness.Observer)

// reads returns a loop that reads with a context. The values are too large to be boxed for free.
func reads(ctx context.Context) func(*Counter, int) {
	return func(c *Counter, n int) {
		for range n {
			sink, _ = c.Read(ctx, key, 1000)
		}
	}
}

var key = "key"

func registered(observers ...func() harness.Observer) route {
	return func(tb testing.TB) (func(*Counter, int), []harness.Observer) {
		var all []harness.Observer
		for _, observer := range observers {
			all = append(all, observer())
		}
		harness.Register(tb, all...)
		return reads(tb.Context()), all
	}
}

func one[O any]() harness.Observer { return any(new(O)).(harness.Observer) }

type userKey struct{}

// routes has each route after its baseline, with the allocations that it makes.
var routes = []struct {
	name   string
	allocs int
	setUp  route
}{
	{"when", 0, registered(one[namedTracer])},
	{"when-any", 1, registered(one[anyTracer])},
	{"when-any-10", 1, registered(slices.Repeat([]func() harness.Observer{one[anyTracer]}, 10)...)},
	{"watch", 1, watched},
	{"advise", 3, advised},
	{"after", 0, registered(one[namedMeter])},
	{"after-any", 1, registered(one[anyMeter])},
	{"two-global", 0, registered(one[namedMeter], one[otherMeter])},
	{"with-beside-global", 0, scopedBesideGlobal},
	{"context-value", 2, contextValue},
	{"frame", 1, framed},
	{"context-request", 4, contextRequest},
	{"with-request", 6, scopedRequest},
	{"interceptor", 0, intercepted},
	{"when-plain", 0, registered(one[plainWrapper])},
}

func watched(tb testing.TB) (func(*Counter, int), []harness.Observer) {
	o := new(harness.Tally)
	end := func(jp ptolemy.JoinPoint) {
		if jp.Err() == nil {
			o.Runs++
		}
	}
	start := func(ctx context.Context, _ ptolemy.JoinPoint) (context.Context, func(ptolemy.JoinPoint)) {
		return ctx, end
	}
	tb.Cleanup(ptolemy.Watch(ptolemy.Any(), start).Deregister)
	return reads(tb.Context()), []harness.Observer{o}
}

func advised(tb testing.TB) (func(*Counter, int), []harness.Observer) {
	o := new(harness.Tally)
	tb.Cleanup(ptolemy.Advise(ptolemy.On[Read](), func(c ptolemy.Call) []any { o.Runs++; return c.Next() }).Deregister)
	return reads(tb.Context()), []harness.Observer{o}
}

func scopedBesideGlobal(tb testing.TB) (func(*Counter, int), []harness.Observer) {
	global, scoped := new(namedMeter), new(otherMeter)
	harness.Register(tb, global)
	ctx, reg := ptolemy.With(tb.Context(), scoped)
	tb.Cleanup(reg.Deregister)
	return reads(ctx), []harness.Observer{global, scoped}
}

// contextValue does by hand what framed does.
func contextValue(tb testing.TB) (func(*Counter, int), []harness.Observer) {
	o, base := new(auditor), tb.Context()
	return func(c *Counter, n int) {
		for range n {
			ctx := context.WithValue(base, userKey{}, key)
			sink, _ = c.readPlain(ctx, key, 1000)
			o.audit(valueOf(ctx).(string))
		}
	}, []harness.Observer{o}
}

// valueOf stands for the calls that a context travels through, which put it on the heap.
//
//go:noinline
func valueOf(ctx context.Context) any { return ctx.Value(userKey{}) }

func framed(tb testing.TB) (func(*Counter, int), []harness.Observer) {
	o, ctx := new(auditor), tb.Context()
	harness.Register(tb, o)
	return func(c *Counter, n int) {
		for range n {
			sink, _ = c.Session(ctx, key)
		}
	}, []harness.Observer{o}
}

// contextRequest is the least that a server does with contexts for a request.
func contextRequest(testing.TB) (func(*Counter, int), []harness.Observer) {
	o := new(otherMeter)
	return func(c *Counter, n int) {
		for range n {
			ctx, cancel := context.WithCancel(context.WithValue(context.Background(), userKey{}, key))
			c.readPlain(ctx, valueOf(ctx).(string), 1000)
			o.count()
			cancel()
		}
	}, []harness.Observer{o}
}

func scopedRequest(testing.TB) (func(*Counter, int), []harness.Observer) {
	o := new(otherMeter)
	return requests(o), []harness.Observer{o}
}

func requests(o *otherMeter) func(*Counter, int) {
	return func(c *Counter, n int) {
		for range n {
			ctx, reg := ptolemy.With(context.Background(), o)
			c.Read(ctx, key, 1000)
			reg.Deregister()
		}
	}
}

func intercepted(tb testing.TB) (func(*Counter, int), []harness.Observer) {
	o, ctx := new(plainWrapper), tb.Context()
	intercept := o.interceptor()
	return func(c *Counter, n int) {
		for range n {
			sink, _ = intercept.read(c, ctx, key, 1000)
		}
	}, []harness.Observer{o}
}

// BenchmarkRoute takes each route to a handler of one event.
func BenchmarkRoute(b *testing.B) {
	for _, r := range routes {
		b.Run("impl="+r.name, func(b *testing.B) {
			loop, observers := r.setUp(b)
			measure(b, loop, observers...)
		})
	}
}

func TestRouteAllocations(t *testing.T) {
	for _, r := range routes {
		t.Run(r.name, func(t *testing.T) {
			loop, observers := r.setUp(t)
			allocations(t, r.allocs, loop, observers...)
		})
	}
}

// BenchmarkRequests scopes an observer to each request, on one core and on all.
// Its time is that of one request as its goroutine sees it. The baseline only
// uses contexts, and shows what the garbage collector costs on all cores.
func BenchmarkRequests(b *testing.B) {
	for _, impl := range []struct {
		name  string
		setUp route
	}{{"context", contextRequest}, {"with", scopedRequest}} {
		for cores, goroutines := range []int{1, runtime.GOMAXPROCS(0)} {
			b.Run(fmt.Sprintf("cores=%s/impl=%s", []string{"one", "all"}[cores], impl.name), func(b *testing.B) {
				b.ReportAllocs()
				var wg sync.WaitGroup
				for range goroutines {
					wg.Go(func() {
						loop, observers := impl.setUp(b)
						loop(new(Counter), b.N)
						if observers[0].Ran() != b.N {
							b.Errorf("the handler ran %d times, want %d", observers[0].Ran(), b.N)
						}
					})
				}
				wg.Wait()
			})
		}
	}
}

// pairings are the ways to call brackets before and after a change. Each returns its loop.
var pairings = []struct {
	name  string
	setUp func(tb testing.TB, brackets []bracket) func(c *Counter, n int)
}{
	{"mutex", func(_ testing.TB, brackets []bracket) func(*Counter, int) {
		return repeat((&bracketList{brackets: brackets}).inc)
	}},
	{"observed", func(tb testing.TB, brackets []bracket) func(*Counter, int) {
		harness.Register(tb, brackets...)
		return repeat((*Counter).Glance)
	}},
	{"ordinary", func(tb testing.TB, brackets []bracket) func(*Counter, int) {
		harness.Register(tb, brackets...)
		return repeat((*Counter).Inc)
	}},
	{"locals", func(tb testing.TB, brackets []bracket) func(*Counter, int) {
		harness.Register(tb, brackets...)
		return addEvents
	}},
}

// BenchmarkPaired surrounds a change with starts and their ends.
func BenchmarkPaired(b *testing.B) {
	for _, n := range []int{1, 10, 30} {
		for _, impl := range pairings {
			b.Run(fmt.Sprintf("n=%d/impl=%s", n, impl.name), func(b *testing.B) {
				brackets := newBrackets(n)
				ended = 0
				measure(b, impl.setUp(b, brackets), brackets...)
				harness.Want(b, "runs of the ends", ended, n*b.N)
			})
		}
	}
}

func TestPairsDoNotAllocate(t *testing.T) {
	for _, impl := range pairings {
		t.Run(impl.name, func(t *testing.T) {
			brackets := newBrackets(30)
			allocations(t, 0, impl.setUp(t, brackets), brackets...)
		})
	}
}
