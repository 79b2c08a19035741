package ptolemyimpl

import (
	"context"
	"sync/atomic"

	"github.com/ptolemygo/ptolemygo/runtime/internal/engine"
)

// A detour is a part of an ordinary event's chain that the runtime runs, on
// packed values. It has one of stage, links and advice.
type detour[W, K any, V, R tuple] struct {
	stage  *Stage[V, R]
	links  *engine.Link // that wrap
	advice Advice

	link   *Link[W] // its place in the chain
	layout *layout
	resume func(*Link[W], K, context.Context, V) (R, error)
}

// Detour runs the detour at a link, around the rest of the chain and a block.
func Detour[R, V tuple, W, K any](link *Link[W], block K, ctx context.Context, v V) (R, error) {
	d := link.Data.(*detour[W, K, V, R])
	switch {
	case d.links != nil:
		r := &resumable[W, K, V, R]{record: record[V, R]{vars: v}, detour: d, block: block}
		return r.unpack(d.links.Run(r.Init(r, ctx), nil))
	case d.stage == nil:
		return d.runBoxed(block, ctx, v)
	}
	rest := func(ctx context.Context) (R, error) { return d.resume(link, block, ctx, v) }
	switch {
	case d.stage.onlyLinks:
		return d.stage.general.run(ctx, v, rest)
	case d.stage.onePair:
		return d.stage.runPair(ctx, v, rest)
	case d.stage.onlyPairs:
		return d.stage.runPairs(ctx, v, rest)
	}
	return d.stage.Run(ctx, v, rest)
}

func (d *detour[W, K, V, R]) runBoxed(block K, ctx context.Context, v V) (R, error) {
	return unboxResults[R](d.layout, d.advice(boxVariables(d.layout, ctx, v), func(values Values) Values {
		return d.resumeBoxed(block, values)
	}))
}

func (d *detour[W, K, V, R]) resumeBoxed(block K, values Values) Values {
	ctx, v := unboxVariables[V](d.layout, values)
	r, err := d.resume(d.link, block, ctx, v)
	return boxResults(d.layout, r, err)
}

// A resumable is a record for links that wrap. It also has the rest of the typed chain.
type resumable[W, K any, V, R tuple] struct {
	record[V, R]
	detour  *detour[W, K, V, R]
	block   K
	claimed atomic.Bool // a run has put its results here, so later ones need a copy
}

func (r *resumable[W, K, V, R]) Copy(proceeds bool) *engine.Record {
	if !proceeds {
		return r.record.Copy(false)
	}
	c := &resumable[W, K, V, R]{record: record[V, R]{vars: r.vars}, detour: r.detour, block: r.block}
	return c.Init(c, nil)
}

// claim returns a record for the results of a run.
func (r *resumable[W, K, V, R]) claim() *record[V, R] {
	if r.claimed.Swap(true) {
		return newRecord[V, R](r.vars)
	}
	return &r.record
}

func (r *resumable[W, K, V, R]) Outcome() *engine.Record { return &r.claim().Record }

func (r *resumable[W, K, V, R]) Proceed(ctx context.Context) *engine.Record {
	results, err := r.detour.resume(r.detour.link, r.block, ctx, r.vars)
	return r.claim().keep(results, err)
}

func (r *resumable[W, K, V, R]) ProceedBoxed(ctx context.Context) Values {
	results, err := r.detour.resume(r.detour.link, r.block, ctx, r.vars)
	return boxResults(r.detour.layout, results, err)
}
