package ptolemyimpl

import (
	"context"
	"reflect"

	"github.com/ptolemygo/ptolemygo/runtime/internal/engine"
)

// Observed is the glue of an observed event. V and R are the tuples of its variables and results.
type Observed[V, R tuple] struct {
	// Start and End call a plain handler and its end. A proxy has neither.
	Start func(handler any, ctx context.Context, v V) (context.Context, any)
	End   func(end any, r R, err error)
	// Inherit, if set, fits the parent's handlers to the event.
	Inherit Inheritance
}

// Describe returns the description of an event type. The parent may be nil.
// Context names the variable that V leaves out, or is empty.
func (g Observed[V, R]) Describe(e *Event, parent Instance, contextName string) Description {
	l := newLayout(e, contextName, new(V), new(R))
	glue := l.glue(g.Inherit)
	glue.Build = func(steps []engine.Step) any { return newStage[V, R](l, steps) }
	glue.Bare = func(f func() error) (before, after any) {
		return func(context.Context, V) { _ = f() }, func(context.Context, V, R, error) { _ = f() }
	}
	start := func(handler any, ctx context.Context, v V) (context.Context, any) {
		ctx, end := g.Start(handler, ctx, v)
		if reflect.ValueOf(end).IsNil() {
			return ctx, nil
		}
		return ctx, end
	}
	finish := func(end any, r R, err error) {
		if end != nil {
			g.End(end, r, err)
		}
	}
	glue.Adapt = func(handler any) Adapter {
		typed := func(ctx context.Context, v V) (context.Context, any) { return start(handler, ctx, v) }
		return Adapter{Packed: true, Func: typed, End: finish}
	}
	glue.Start = func(handler any, values Values) (context.Context, any) {
		ctx, v := unboxVariables[V](l, values)
		return start(handler, ctx, v)
	}
	glue.End = func(end any, results Values) {
		r, err := unboxResults[R](l, results)
		g.End(end, r, err)
	}
	return engine.Describe(e, parent, glue)
}

// ByPointer returns an End for results that hold a lock, which vet would not let generated code take by value.
func ByPointer[R any](end func(end any, r *R, err error)) func(any, R, error) {
	return func(e any, r R, err error) { end(e, &r, err) }
}

// glue returns what the glues of both kinds of event have in common.
func (l *layout) glue(inherit Inheritance) engine.Glue {
	return engine.Glue{Records: true, Packs: l.regular, Context: l.context, InheritPacked: inherit}
}

// Observe announces an observed event around a block.
func Observe[V, R tuple](site *Site, event Instance, ctx context.Context, v V, block func(context.Context) (R, error)) {
	stage, ok := site.Chain().(*Stage[V, R])
	if !ok {
		stage = Choose(site, event, ctx, v).(*Stage[V, R])
	}
	switch {
	case stage.onePair:
		stage.runPair(ctx, v, block)
	case stage.onlyPairs:
		stage.runPairs(ctx, v, block)
	case stage.onlyLinks:
		stage.general.run(ctx, v, block)
	default:
		stage.Run(ctx, v, block)
	}
}
