package ptolemyimpl

import (
	"context"
	"sync"

	"github.com/ptolemygo/ptolemygo/runtime/internal/engine"
)

// A recorder runs links that do not wrap, each time on a record.
type recorder[V, R tuple] struct {
	links              *engine.Link
	framed, onlyAfters bool
	spare              *sync.Pool // of records, unless the links may keep one
}

func newRecorder[V, R tuple](l *layout, links *engine.Link) recorder[V, R] {
	rec := recorder[V, R]{links: links, framed: links.LeavesFrame(), onlyAfters: links.OnlyAfters()}
	if !links.MayKeep() {
		rec.spare = &l.records
	}
	return rec
}

// run runs the links around a block, which it does not keep.
func (rec *recorder[V, R]) run(
	ctx context.Context, v V, block func(context.Context) (R, error),
) (results R, err error) {
	var r *record[V, R]
	if rec.framed {
		both := new(struct {
			record record[V, R]
			room   engine.FrameRoom
		})
		r = &both.record
		both.room.Reserve(&r.Record)
	} else if rec.spare != nil {
		r, _ = rec.spare.Get().(*record[V, R])
	}
	if r == nil {
		r = new(record[V, R])
	}
	r.vars = v
	r.Init(r, ctx)

	if rec.onlyAfters {
		results, err = block(ctx)
		rec.links.RunAfters(r.keep(results, err))
	} else {
		keepResults := func(ctx context.Context) *engine.Record { return r.keep(block(ctx)) }
		results, err = r.unpack(rec.links.Run(&r.Record, keepResults))
	}
	if rec.spare != nil {
		*r = record[V, R]{} // or the pool would keep its values alive
		rec.spare.Put(r)
	}
	return results, err
}
