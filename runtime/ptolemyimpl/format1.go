package ptolemyimpl

import (
	"slices"

	"github.com/ptolemygo/ptolemygo/runtime/internal/engine"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// Only code of format 1 uses this file.

// Glue is the typed code that the registry needs of an event.
type Glue[W, B, A any] struct {
	// New returns the event's own type of chain, and a handler that runs the
	// chain's before and after handlers around its next.
	New func(Chain[W, B, A]) (any, W)
	// Block is the handler that ends every chain by running the block.
	Block W
	// Box returns advice as a typed handler.
	Box func(Advice) W
	// Run runs a chain that has no block on boxed values.
	Run func(*Link[W], Values) Values
	// Unroll, if set, returns one handler that runs the given ones in order.
	Unroll func(fours []*[4]A, rest []A) A
	// Before and After return a handler of the parent event as one of this
	// event. Without them, such a handler runs on boxed values.
	Before func(any) B
	After  func(any) A
	// When does the same for a chain of the parent event that wraps.
	When func(any) W
	// Bare, if set, returns a handler that takes nothing as a before and as an
	// after handler. Only a before handler that can fail keeps the error.
	Bare func(func() error) (B, A)
}

// Describe returns the description of an event type. The parent may be nil.
func (g Glue[W, B, A]) Describe(e *Event, parent Instance) Description {
	glue := engine.Glue{Build: g.build, Call: g.call}
	glue.Inherit[engine.When] = untyped(g.When)
	glue.Inherit[engine.Before] = untyped(g.Before)
	glue.Inherit[engine.After] = untyped(g.After)
	if g.Bare != nil {
		glue.Bare = func(f func() error) (any, any) { return g.Bare(f) }
	}
	return engine.Describe(e, parent, glue)
}

func untyped[F any](fit func(any) F) func(any) any {
	if fit == nil {
		return nil
	}
	return func(handler any) any { return fit(handler) }
}

func wraps(s engine.Step) bool { return s.Kind == engine.When }

func (g Glue[W, B, A]) build(steps []engine.Step) any {
	if !slices.ContainsFunc(steps, wraps) {
		chain, _ := g.New(g.flat(steps))
		return chain
	}
	// One array keeps the links together in memory.
	links := make([]Link[W], 0, len(steps)+1)
	for len(steps) > 0 {
		var handle W
		n := 1
		switch s := steps[0]; {
		case s.Boxed != nil:
			handle = g.Box(s.Boxed)
		case wraps(s):
			handle = s.Typed.(W)
		default:
			if n = slices.IndexFunc(steps, wraps); n < 0 {
				n = len(steps)
			}
			_, handle = g.New(g.flat(steps[:n]))
		}
		links, steps = append(links, Link[W]{Handle: handle}), steps[n:]
	}
	chain, _ := g.New(Chain[W, B, A]{First: join(append(links, Link[W]{Handle: g.Block}))})
	return chain
}

// flat returns the chain of steps that are all before or after handlers.
func (g Glue[W, B, A]) flat(steps []engine.Step) (c Chain[W, B, A]) {
	c.setBefores(steps, nil)
	c.setAfters(steps)
	// Each before handler must still find the after handlers outside it.
	if len(c.Afters) >= minUnrolled && len(c.Befores) == 0 && g.Unroll != nil {
		c.Afters = []A{g.Unroll(inFours(c.Afters))}
	}
	return c
}

func (g Glue[W, B, A]) call(handler any, values Values, next engine.Next) Values {
	rest := g.Box(func(values Values, _ engine.Next) Values { return next(values) })
	return g.Run(join([]Link[W]{{Handle: handler.(W)}, {Handle: rest}}), values)
}

// Resolve returns the chain for an announcement whose site has none ready.
// Value returns a context variable by its index.
func Resolve(site *Site, event Instance, value func(Index) Value) any {
	return engine.Resolve(site, event, nil, value)
}

// A Call is one run of a handler on boxed values.
type Call = engine.Call

// Method returns the method that overrides a handler, or else the handler.
func Method[F any](c *Call, handler F) F { return engine.Method(c, handler) }

// JoinPointOf returns the join point of a call.
func JoinPointOf(c *Call) ptolemy.JoinPoint { return ptolemy.JoinPoint(engine.JoinPointOf(c)) }

// BindFuncs is [BindFunc] for all the functions of a file.
func BindFuncs(pkg, file string, bind func(*Binder)) struct{} { return BindFunc(pkg, file, 0, bind) }
