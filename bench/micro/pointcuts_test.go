package micro

import (
	"context"
	"fmt"
	"testing"

	"github.com/ptolemygo/ptolemygo/bench/internal/harness"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

func bumpEvents(c *Counter, n int) {
	for range n {
		c.Bump()
	}
}

// steps returns a loop that announces with a context.
func steps(ctx context.Context) func(*Counter, int) {
	return func(c *Counter, n int) {
		for range n {
			c.Step(ctx)
		}
	}
}

// bindings are ways for one after handler to come to an announcement.
var bindings = []struct {
	name     string
	observer func() harness.Observer
	loop     func(*Counter, int)
}{
	{"plain", func() harness.Observer { return new(watcherA) }, incEvents},
	{"or", func() harness.Observer { return new(either) }, incEvents},
	{"within", func() harness.Observer { return new(inside) }, incEvents},
	{"parent", func() harness.Observer { return new(watcherA) }, bumpEvents},
	{"override", func() harness.Observer { return new(overrider) }, incEvents},
	{"any", func() harness.Observer { return new(anything) }, incEvents},
}

// BenchmarkPointcut sets other bindings against a plain one.
func BenchmarkPointcut(b *testing.B) {
	for _, binding := range bindings {
		b.Run("impl="+binding.name, func(b *testing.B) {
			o := binding.observer()
			harness.Register(b, o)
			measure(b, binding.loop, o)
		})
	}
}

// BenchmarkCflow tests for a frame that is so many frames up, or is not there.
func BenchmarkCflow(b *testing.B) {
	for _, depth := range []int{1, 10, 1000} {
		b.Run(fmt.Sprintf("match=yes/depth=%d", depth), func(b *testing.B) {
			o := new(inRequest)
			harness.Register(b, o)
			defer ptolemy.Track[Layer]().Deregister()
			InRequest(b.Context(), depth-1, func(ctx context.Context) { measure(b, steps(ctx), o) })
		})
		b.Run(fmt.Sprintf("match=no/depth=%d", depth), func(b *testing.B) {
			o := new(inRequest)
			harness.Register(b, o)
			defer ptolemy.Track[Layer]().Deregister()
			descend(b.Context(), depth, func(ctx context.Context) { measure[watcher](b, steps(ctx)) })
			harness.Want(b, "runs outside a request", o.Runs, 0)
			InRequest(b.Context(), 0, new(Counter).Step)
			harness.Want(b, "runs inside one", o.Runs, 1)
		})
	}
}

// BenchmarkFrame makes an announcement that a cflow asks about, and one under it.
func BenchmarkFrame(b *testing.B) {
	o := new(inRequest)
	harness.Register(b, o)
	measure(b, func(c *Counter, n int) {
		step := c.Step
		for range n {
			InRequest(context.Background(), 0, step)
		}
	}, o)
}
