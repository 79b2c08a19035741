package ptolemyimpl

import (
	"context"
	"slices"

	"github.com/ptolemygo/ptolemygo/runtime/internal/engine"
)

// An ordinary event's chain is a struct that embeds three parts, which give it
// the methods that sites call:
//
//	type chainOfLoad struct {
//		Whens[whenOfLoad]                               // Wraps
//		Guards2[context.Context, string]                // Before; a Befores2 if there is no error
//		Afters4[context.Context, string, []byte, error] // After
//	}
//
// An event of format 1, or one with more than MaxArity values, embeds a [Chain]
// instead, and declares Before and After itself.

// A pointer to either kind is given links, or else before and after handlers.
type (
	withLinks[W any] interface {
		setLinks(first *Link[W], stage any)
	}
	// The steps, outermost first, are all such handlers. Refuse is as in [Ordinary].
	withHooks interface {
		setBefores(steps []engine.Step, refuse any)
		setAfters(steps []engine.Step)
	}
)

// A Link is one wrapping handler of type W, and the rest of the chain.
type Link[W any] struct {
	Handle W
	Next   *Link[W]
	// Data is what Handle works on, if that is a function of the event's glue.
	Data any
}

// Inner returns the next link. There is none after the last, or after nil.
func (l *Link[W]) Inner() *Link[W] {
	if l == nil {
		return nil
	}
	return l.Next
}

// join links some handlers to each other, and returns the first.
func join[W any](links []Link[W]) *Link[W] {
	for i := range len(links) - 1 {
		links[i].Next = &links[i+1]
	}
	return &links[0]
}

// OrEmpty returns a thunk's block or, for the zero thunk, an empty one.
func OrEmpty[K any](block, empty K) K {
	if any(block) == nil {
		return empty
	}
	return block
}

// Whens is the part of a chain that has handlers of type W, which wrap the block.
type Whens[W any] struct {
	First *Link[W]
	// Stage, if set, is a *[Stage] that does what First does. A site may run it
	// instead, and so keep its variables on the stack.
	Stage any
}

// Wraps reports whether the block must be handed to the chain. If not, the
// site runs it between the before and after handlers.
func (w *Whens[W]) Wraps() bool { return w.First != nil }

func (w *Whens[W]) setLinks(first *Link[W], stage any) { w.First, w.Stage = first, stage }

// hooks are the before or the after handlers of a chain, of type F.
type hooks[F any] struct {
	funcs []F
	room  [1]F // spares the usual chain an allocation
}

// collect sets the handlers of one kind, in the order that they run.
func (h *hooks[F]) collect(steps []engine.Step, kind engine.Kind) {
	h.funcs = h.room[:0]
	for i := range steps {
		if steps[i].Kind == kind {
			h.funcs = append(h.funcs, steps[i].Typed.(F))
		}
	}
	if kind == engine.After {
		slices.Reverse(h.funcs)
	}
}

// minUnrolled is the number of after handlers from which an unrolled loop saves
// more than its own call costs. That loop makes four calls a turn, because the
// jump back costs half as much as a call.
const minUnrolled = 8

func inFours[F any](all []F) (fours []*[4]F, rest []F) {
	for ; len(all) >= 4; all = all[4:] {
		fours = append(fours, (*[4]F)(all))
	}
	return fours, all
}

// A guard is a before handler of type B, which may fail. The after handlers
// outside it then still run, through a function of type R.
type guard[B, R any] struct {
	check  B
	outer  []any // outermost first
	refuse R
}

func setGuards[B, R any](guards *[]guard[B, R], steps []engine.Step, refuse any) {
	var outer []any
	last := len(steps) - 1
	for last >= 0 && steps[last].Kind == engine.After {
		last--
	}
	for _, s := range steps[:last+1] {
		if s.Kind == engine.After {
			outer = append(outer, s.Typed)
		} else {
			*guards = append(*guards, guard[B, R]{s.Typed.(B), outer, refuse.(R)})
		}
	}
}

// A Hook is a before handler of a [Chain].
type Hook[B any] struct {
	Func B
	// Outer is the index in Afters of the first handler outside this one.
	// Those still run if this one fails.
	Outer int
}

// A Chain is the handlers of an announcement, with the function types W, B
// and A for when, before and after. It has either First or the next two.
type Chain[W, B, A any] struct {
	First   *Link[W]
	Befores []Hook[B] // outermost first
	Afters  []A       // innermost first
	Stage   any       // as in [Whens]
}

// Wraps is [Whens.Wraps].
func (c *Chain[W, B, A]) Wraps() bool { return c.First != nil }

func (c *Chain[W, B, A]) setLinks(first *Link[W], stage any) { c.First, c.Stage = first, stage }

func (c *Chain[W, B, A]) setBefores(steps []engine.Step, _ any) {
	inner := 0
	for _, s := range slices.Backward(steps) {
		if s.Kind == engine.After {
			inner++
		} else {
			c.Befores = append(c.Befores, Hook[B]{s.Typed.(B), inner})
		}
	}
	slices.Reverse(c.Befores)
}

func (c *Chain[W, B, A]) setAfters(steps []engine.Step) {
	for _, s := range slices.Backward(steps) {
		if s.Kind == engine.After {
			c.Afters = append(c.Afters, s.Typed.(A))
		}
	}
}

// ChainAt returns a site's memoized chain, or nil.
func ChainAt[C any](site *Site) *C {
	chain, _ := site.Chain().(*C)
	return chain
}

// Choose returns the chain for an announcement whose site has none ready.
func Choose[V tuple](site *Site, event Instance, ctx context.Context, v V) any {
	return engine.Resolve(site, event, ctx, func(i int) any { return valueAt(v, i) })
}
