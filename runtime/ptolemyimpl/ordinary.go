package ptolemyimpl

import (
	"context"
	"reflect"

	"github.com/ptolemygo/ptolemygo/runtime/internal/engine"
)

// Ordinary is the glue of an event that is not observed. C is its chain, W the
// type of its when handlers, and K that of its blocks. V and R are the tuples
// of its variables and results.
type Ordinary[C, W, K any, V, R tuple] struct {
	// Around runs the before and after handlers of a *C, which is its link's Data, around its next.
	Around W
	// Enter packs its variables, and takes its link's [Detour].
	Enter W
	// Resume is the way back: it runs what is inside a link.
	Resume func(*Link[W], K, context.Context, V) (R, error)
	// Block, if set, ends every chain by running the block. Otherwise the thunk does that itself.
	Block W
	// Refuse is for a chain with guards. It takes an after handler, the
	// variables and an error, and calls the handler with zero for the other results.
	Refuse any

	// When, Before and After, if set, are as in [Glue]. Inherit is for packed handlers.
	When, Before, After func(any) any
	Inherit             Inheritance
}

type ordinary[C, W, K any, V, R tuple] struct {
	Ordinary[C, W, K, V, R]
	layout *layout
	last   []Link[W] // the link for Block, if there is one
}

// bareHooks is a chain that can give a handler with no parameters the types of its own.
type bareHooks interface {
	bareBefore(func() error) any
	bareAfter(func() error) any
}

// Describe returns the description of an event type. The parent may be nil.
// Context names the variable that V leaves out, or is empty.
func (g Ordinary[C, W, K, V, R]) Describe(e *Event, parent Instance, contextName string) Description {
	o := &ordinary[C, W, K, V, R]{Ordinary: g, layout: newLayout(e, contextName, new(V), new(R))}
	if !reflect.ValueOf(g.Block).IsNil() {
		o.last = []Link[W]{{Handle: g.Block}}
	}
	glue := o.layout.glue(g.Inherit)
	glue.Build, glue.Call = o.build, o.call
	glue.Inherit = [...]func(any) any{engine.When: g.When, engine.Before: g.Before, engine.After: g.After}
	if c, ok := any(new(C)).(bareHooks); ok {
		glue.Bare = func(f func() error) (before, after any) { return c.bareBefore(f), c.bareAfter(f) }
	}
	return engine.Describe(e, parent, glue)
}

// isHook reports whether a step is a before or after handler that the event's own code calls.
func isHook(s *engine.Step) bool { return s.Typed != nil && !s.Packed && s.Kind != engine.When }

// isStaged reports whether a step can be in a [Stage].
func isStaged(s *engine.Step) bool { return s.Packed || s.Links != nil && !s.Links.Wraps() }

func (g *ordinary[C, W, K, V, R]) build(steps []engine.Step) any {
	if engine.Leading(steps, isHook) == len(steps) {
		return g.hooks(steps)
	}
	var whole any // a stage that is the whole chain
	// One array keeps the links together in memory.
	links := make([]Link[W], 0, len(steps)+len(g.last))
	for rest := steps; len(rest) > 0; {
		var link Link[W]
		n := 1
		switch s := &rest[0]; {
		case isHook(s):
			n = engine.Leading(rest, isHook)
			link = Link[W]{Handle: g.Around, Data: g.hooks(rest[:n])}
		case isStaged(s):
			n = engine.Leading(rest, isStaged)
			stage := newStage[V, R](g.layout, rest[:n])
			link = g.enter(&detour[W, K, V, R]{stage: stage})
			// Return may leave the block unfinished, which only a site that wraps expects.
			if n == len(steps) && g.layout.regular && (s.Links == nil || !s.Links.LeavesFrame()) {
				whole = stage
			}
		case s.Links == nil:
			link.Handle = s.Typed.(W)
		case g.layout.regular:
			link = g.enter(&detour[W, K, V, R]{links: s.Links})
		default:
			link = g.enter(&detour[W, K, V, R]{advice: s.Links.Boxed()})
		}
		links, rest = append(links, link), rest[n:]
	}
	c := new(C)
	any(c).(withLinks[W]).setLinks(g.join(links), whole)
	return c
}

// join completes a chain of links, and returns the first.
func (g *ordinary[C, W, K, V, R]) join(links []Link[W]) *Link[W] {
	links = append(links, g.last...)
	for i := range links {
		if d, ok := links[i].Data.(*detour[W, K, V, R]); ok {
			d.link = &links[i]
		}
	}
	return join(links)
}

func (g *ordinary[C, W, K, V, R]) hooks(steps []engine.Step) *C {
	c := new(C)
	parts := any(c).(withHooks)
	parts.setBefores(steps, g.Refuse)
	parts.setAfters(steps)
	return c
}

func (g *ordinary[C, W, K, V, R]) enter(d *detour[W, K, V, R]) Link[W] {
	d.layout, d.resume = g.layout, g.Resume
	return Link[W]{Handle: g.Enter, Data: d}
}

// call runs a plain handler as a chain of its own, between a detour to resume from and one that runs next.
func (g *ordinary[C, W, K, V, R]) call(handler any, values Values, next engine.Next) Values {
	start := new(detour[W, K, V, R])
	rest := &detour[W, K, V, R]{advice: func(values Values, _ engine.Next) Values { return next(values) }}
	g.join([]Link[W]{g.enter(start), {Handle: handler.(W)}, g.enter(rest)})
	var noBlock K
	return start.resumeBoxed(noBlock, values)
}
