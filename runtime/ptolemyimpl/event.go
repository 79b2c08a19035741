package ptolemyimpl

import (
	"slices"

	"github.com/ptolemygo/ptolemygo/runtime/internal/engine"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

type (
	// An Event is an event's declaration, and the gate that its sites check.
	Event = engine.Event
	// An Instance is a value of an event's func type.
	Instance = engine.Instance
	// A Description tells the registry how to build chains for an event type.
	Description = engine.Description
	// Advice is a wrapping handler on boxed context values and results.
	Advice = engine.Advice
	// Values are boxed context values or results.
	Values = []any
	// A Value is one of them.
	Value = any
	// An Index is the position of a context variable.
	Index = int
	// Error is the predeclared type, for where a program hides its name.
	Error = error
)

// Declare makes an event known to pointcuts that do not name it. The instance
// is nil for a generic event. The result only lets it initialise a variable.
func Declare(e *Event, instance Instance) struct{} {
	engine.Declare(e, instance)
	return struct{}{}
}

// A Link is one wrapping handler of type W, and the rest of the chain.
type Link[W any] struct {
	Handle W
	Next   *Link[W]
}

// A Hook is a before handler.
type Hook[B any] struct {
	Func B
	// Outer is the index in Afters of the first handler outside this one.
	// Those still run if this one fails.
	Outer int
}

// A Chain is the handlers of an announcement, with the function types W, B
// and A for when, before and after. It has either First or the other two.
type Chain[W, B, A any] struct {
	First   *Link[W]
	Befores []Hook[B] // outermost first
	Afters  []A       // innermost first
}

// Wraps reports whether the block must be handed to the chain. If not, the
// site runs it between the before and after handlers.
func (c *Chain[W, B, A]) Wraps() bool { return c.First != nil }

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
	links = append(links, Link[W]{Handle: g.Block})
	for i := range len(links) - 1 {
		links[i].Next = &links[i+1]
	}
	chain, _ := g.New(Chain[W, B, A]{First: &links[0]})
	return chain
}

// minUnrolled is the number of after handlers from which an unrolled loop saves
// more than its own call costs.
const minUnrolled = 8

// flat returns the chain of steps that are all before or after handlers.
func (g Glue[W, B, A]) flat(steps []engine.Step) (c Chain[W, B, A]) {
	for _, s := range slices.Backward(steps) {
		if s.Kind == engine.After {
			c.Afters = append(c.Afters, s.Typed.(A))
		} else {
			c.Befores = append(c.Befores, Hook[B]{s.Typed.(B), len(c.Afters)})
		}
	}
	slices.Reverse(c.Befores)
	// Each before handler must still find the after handlers outside it.
	if len(c.Afters) >= minUnrolled && len(c.Befores) == 0 && g.Unroll != nil {
		var fours []*[4]A
		for ; len(c.Afters) >= 4; c.Afters = c.Afters[4:] {
			fours = append(fours, (*[4]A)(c.Afters))
		}
		c.Afters = []A{g.Unroll(fours, c.Afters)}
	}
	return c
}

func (g Glue[W, B, A]) call(handler any, values Values, next engine.Next) Values {
	rest := g.Box(func(values Values, _ engine.Next) Values { return next(values) })
	return g.Run(&Link[W]{handler.(W), &Link[W]{Handle: rest}}, values)
}

// Handle registers a handler written against an event's generated API. The
// observer is the value that ptolemy.Deregister knows it by, or nil.
func Handle(event Instance, handler, observer any, opts []ptolemy.Option) *ptolemy.Registration {
	return (*ptolemy.Registration)(engine.Handle(event, handler, observer, opts))
}

// NotNil returns a handler interface, and panics if it is nil.
func NotNil[H any](e *Event, handler H) H {
	if any(handler) == nil {
		panic("ptolemy: nil handler for " + e.Name)
	}
	return handler
}

// As unboxes a value. Nil gives the zero value.
func As[T any](v any) T {
	t, ok := engine.As[T](v)
	if !ok {
		return v.(T) // panics with both types
	}
	return t
}

// Zero returns the zero value of T, for where a program hides the name nil.
func Zero[T any]() (zero T) { return zero }
