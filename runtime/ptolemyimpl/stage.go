package ptolemyimpl

import (
	"context"
	"slices"

	"github.com/ptolemygo/ptolemygo/runtime/internal/engine"
)

// A Stage is a part of a chain whose handlers only watch. It never keeps the
// block, and runs it on the caller's goroutine, so nothing of the announcing
// function escapes. It is the whole chain of an observed event.
//
// Its before and after handlers are outermost. Inside them are either pairs or
// links, and inside those the next stage.
type Stage[V, R tuple] struct {
	befores []func(context.Context, V)
	afters  []func(context.Context, V, R, error) // innermost first
	pairs   pairs[V, R]
	general recorder[V, R]
	inner   *Stage[V, R]
	layout  *layout
	// These let a caller go straight to runPairs, to runPair, or to the recorder.
	onlyPairs, onePair, onlyLinks bool
}

// newStage returns the stage of steps that are packed, or are links that do not wrap.
func newStage[V, R tuple](l *layout, steps []engine.Step) *Stage[V, R] {
	s := &Stage[V, R]{layout: l}
	for len(steps) > 0 && s.add(steps[0]) {
		steps = steps[1:]
	}
	slices.Reverse(s.afters)
	s.onlyPairs = len(s.pairs.starts) > 0 && len(s.befores)+len(s.afters) == 0
	if len(steps) > 0 {
		s.inner = newStage[V, R](l, steps)
	}
	s.onePair = s.onlyPairs && len(s.pairs.starts) == 1 && s.pairs.callers == nil && s.inner == nil
	s.onlyLinks = s.general.links != nil && l.regular && len(s.befores)+len(s.afters) == 0 && s.inner == nil
	return s
}

// add puts a step inside those so far, and reports whether there was a place for it.
func (s *Stage[V, R]) add(step engine.Step) bool {
	switch n := len(s.pairs.starts); {
	case s.general.links != nil, n == maxPairs, n > 0 && !step.Starts:
		return false
	case step.Links != nil:
		s.general = newRecorder[V, R](s.layout, step.Links)
	case step.Starts:
		s.pairs.add(step)
	case step.Kind == engine.Before:
		s.befores = append(s.befores, step.Typed.(func(context.Context, V)))
	default:
		s.afters = append(s.afters, step.Typed.(func(context.Context, V, R, error)))
	}
	return true
}

// Run runs the handlers around a block. For an ordinary event, a before handler
// among the links may give an error, and the block is then skipped.
func (s *Stage[V, R]) Run(ctx context.Context, v V, block func(context.Context) (R, error)) (r R, err error) {
	for _, before := range s.befores {
		before(ctx, v)
	}
	switch {
	case len(s.pairs.starts) > 0:
		r, err = s.runPairs(ctx, v, block)
	case s.general.links == nil:
		r, err = block(ctx)
	case !s.layout.regular:
		r, err = s.runBoxed(ctx, v, block)
	case s.inner == nil:
		r, err = s.general.run(ctx, v, block)
	default:
		r, err = s.general.run(ctx, v, func(ctx context.Context) (R, error) { return s.inner.Run(ctx, v, block) })
	}
	for _, after := range s.afters {
		after(ctx, v, r, err)
	}
	return r, err
}

func (s *Stage[V, R]) runBoxed(ctx context.Context, v V, block func(context.Context) (R, error)) (R, error) {
	inner := s.inner
	if inner == nil {
		inner = new(Stage[V, R])
	}
	next := func(values Values) Values {
		ctx, _ := unboxVariables[V](s.layout, values)
		r, err := inner.Run(ctx, v, block)
		return boxResults(s.layout, r, err)
	}
	return unboxResults[R](s.layout, s.general.links.RunBoxed(boxVariables(s.layout, ctx, v), next))
}

// Inherit returns the function that fits a packed handler of the parent event
// to a child. It is given the way from the child's variables to the parent's.
func Inherit[R, V, P tuple](parent func(context.Context, V) P) Inheritance {
	return func(step engine.Step) (engine.Step, bool) {
		switch f := step.Typed.(type) {
		case func(context.Context, P):
			step.Typed = func(ctx context.Context, v V) { f(ctx, parent(ctx, v)) }
		case func(context.Context, P, R, error):
			step.Typed = func(ctx context.Context, v V, r R, err error) { f(ctx, parent(ctx, v), r, err) }
		case func(context.Context, P) (context.Context, any):
			step.Typed = func(ctx context.Context, v V) (context.Context, any) { return f(ctx, parent(ctx, v)) }
		default:
			return step, false
		}
		_, ok := step.End.(func(any, R, error))
		return step, ok || step.End == nil
	}
}

// An Inheritance is what [Inherit] returns.
type Inheritance func(engine.Step) (engine.Step, bool)
