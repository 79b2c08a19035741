package kinds_test

import (
	"fmt"
	"testing"

	"github.com/ptolemygo/ptolemygo/bench/internal/harness"
	"github.com/ptolemygo/ptolemygo/bench/kinds"
)

func plain(kind kinds.Kind, n int) {
	x := kinds.NewPlain()
	if kind != kinds.Foreign {
		x.Run(kind, n)
		return
	}
	for range n {
		x.Inc()
	}
}

func listed(kind kinds.Kind, n int) {
	x := kinds.NewListed()
	if kind != kinds.Foreign {
		x.Run(kind, n)
		return
	}
	for range n {
		x.Inc()
	}
}

func announced(kind kinds.Kind, n int) {
	x := kinds.NewAnnounced()
	if kind != kinds.Foreign {
		x.Run(kind, n)
		return
	}
	for range n {
		x.Inc()
	}
}

func measure[O harness.Observer](b *testing.B, loop func(kinds.Kind, int), kind kinds.Kind, observers ...O) {
	kinds.Calls = 0
	harness.Measure(b, func(n int) { loop(kind, n) }, observers...)
	harness.Want(b, "calls", kinds.Calls, b.N)
}

func several[T any](n int) (all []*T) {
	for range n {
		all = append(all, new(T))
	}
	return all
}

func BenchmarkKinds(b *testing.B) {
	for _, kind := range kinds.Kinds {
		b.Run(fmt.Sprintf("kind=%s/n=0/impl=plain", kind), func(b *testing.B) { measure[*kinds.Watcher](b, plain, kind) })
		for _, n := range harness.Counts {
			name := fmt.Sprintf("kind=%s/n=%d/impl=", kind, n)
			b.Run(name+"mutex", func(b *testing.B) {
				watchers := several[kinds.Watcher](n)
				var listeners []kinds.Listener
				for _, w := range watchers {
					listeners = append(listeners, w)
				}
				kinds.SetListeners(listeners)
				measure(b, listed, kind, watchers...)
			})
			b.Run(name+"after", func(b *testing.B) {
				watchers := several[kinds.Watcher](n)
				harness.Register(b, watchers...)
				measure(b, announced, kind, watchers...)
			})
			b.Run(name+"when", func(b *testing.B) {
				wrappers := several[kinds.Wrapper](n)
				harness.Register(b, wrappers...)
				measure(b, announced, kind, wrappers...)
			})
		}
	}
}
