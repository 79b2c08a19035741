package engine

import (
	"context"
	"fmt"
	"sync/atomic"
)

// A carrier is a context that holds a frame and a dynamic scope. Each repeats
// what the one above it holds, so a look-up ends at the first.
type carrier struct {
	context.Context
	frame *frame
	scope *DynamicScope
}

type carrierKey struct{}

func (c *carrier) Value(key any) any {
	if _, ok := key.(carrierKey); ok {
		return c
	}
	return c.Context.Value(key)
}

// String names the context as package context would name the one inside.
func (c *carrier) String() string {
	if s, ok := c.Context.(fmt.Stringer); ok {
		return s.String()
	}
	return fmt.Sprintf("%T", c.Context)
}

var emptyCarrier carrier

// carried returns what ctx carries. It is empty if ctx is nil.
func carried(ctx context.Context) *carrier {
	if c, ok := ctx.(*carrier); ok {
		return c
	}
	if ctx != nil {
		if c, ok := ctx.Value(carrierKey{}).(*carrier); ok {
			return c
		}
	}
	return &emptyCarrier
}

// A frame is an announcement as control flow sees it. One that is left in a
// context is there for as long as the context lasts. Others only serve to
// match an announcement before its handlers run.
type frame struct {
	carrier
	point  *Point
	record *Record // as announced
	parent *frame  // the nearest enclosing one

	ended     atomic.Bool // set from the start if the frame only serves to match
	returning atomic.Bool // Return is unwinding the stack to it

	flows cache[*flowKey, flow]
}

// FrameRoom lets a storage have its announcement's frame in the same allocation.
type FrameRoom struct{ frame frame }

// Reserve makes the room that of a record whose links leave a frame.
func (room *FrameRoom) Reserve(r *Record) { r.frame = &room.frame }

// newFrame returns the frame of the announcement that r, which nobody has seen yet, records.
func (p *Point) newFrame(r *Record) *frame {
	if r.frame == nil {
		r.frame = new(frame)
	}
	f, above := r.frame, carried(r.ctx)
	f.Context, f.carrier.frame, f.scope = r.ctx, f, above.scope
	f.point, f.record, f.parent = p, r, above.frame
	return f
}

func (f *frame) joinPoint() JoinPoint { return JoinPoint{point: f.point, record: f.record} }

// leaveFrame is the outermost link of an announcement that leaves a frame.
func (l *Link) leaveFrame(r *Record, block Block) (outcome *Record) {
	f := l.point.newFrame(r)
	if block == nil {
		// A context may outlive the chain's observers, and the block's variables.
		f.record = r.succeeding(r.storage.Copy(false), r.ctx)
	}
	defer func() {
		f.ended.Store(true)
		// Recovering only on request leaves other panics their stack traces.
		if !f.returning.Load() {
			return
		}
		value := recover()
		if u, ok := value.(*unwind); ok && u.to == f {
			outcome = u.outcome
		} else if value != nil {
			panic(value)
		}
	}()
	if r.ctx == nil {
		return l.pass(r, nil, block)
	}
	return l.pass(r, &f.carrier, block)
}

// An unwind is the panic that carries results to an enclosing announcement.
type unwind struct {
	to      *frame
	outcome *Record
}

// Error explains the panic to one who sees it, which means that it went astray.
func (u *unwind) Error() string {
	return "ptolemy: Return did not reach its announcement of " + u.to.point.typ.event.Name +
		": that is on another goroutine, or a recover stands between"
}

// unwind makes the frame's announcement return results at once.
func (f *frame) unwind(results []any) {
	u := &unwind{f, f.record.withResults(f.point.typ, results)}
	f.returning.Store(true)
	panic(u)
}
