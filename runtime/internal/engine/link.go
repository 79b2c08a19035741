package engine

import (
	"context"
	"sync/atomic"
)

// A Link is a place in a chain whose handler is reached through a [Record]: one
// that has no typed adapter for the event, or that needs frames. Neighbours are
// linked together, so an announcement makes one record for all of them.
type Link struct {
	*entry // nil for the link that leaves a frame
	point  *Point
	next   *Link
	once   *once

	// offered is the residue of the pointcut, and sources say where it has each of the handler's parameters.
	offered *Node
	sources []source
	// These say which of the handler's parameters are the first context and the
	// error, and which of its next's is that context; or they are -1.
	contextArg, errorArg, replacedContextArg int
	// contextAt is the variable that a start's context replaces, or -1.
	contextAt int
	// findsFrame is set on the first link if a later one reads the frames above.
	findsFrame bool
}

// A source is where to look for a parameter: among what some control-flow
// pointcuts offer, and then at one offer. If that is nil, the whole residue is asked.
type source struct {
	flows []*flowSource
	offer *offer
}

// A Block runs what is inside some links, with a context, and returns the outcome.
type Block = func(context.Context) *Record

// newLink returns the link for a step at p.
func (p *Point) newLink(s step) *Link {
	l := &Link{entry: s.entry, point: p, offered: s.residue, contextAt: p.typ.carrier}
	if s.matcher.isValue {
		l.point = p.offering(s.residue)
	} else if named := s.matcher.pointcut.named(p.typ); named != nil && named.carrier >= 0 {
		l.contextAt = p.typ.index(named.event.Context[named.carrier])
	}
	l.contextArg, l.errorArg, l.replacedContextArg = -1, -1, -1
	l.sources = make([]source, len(s.matcher.params))
	for i := range l.sources {
		v := &s.matcher.params[i]
		l.sources[i] = s.residue.sourceOf(v, p.typ)
		switch o := l.sources[i].offer; {
		case o == nil || o.frame != nil || l.sources[i].flows != nil:
		case o.index == p.typ.carrier && v.replaced:
			l.replacedContextArg = i
		case o.index == p.typ.carrier:
			l.contextArg = i
		case o.index == p.typ.errorAt:
			l.errorArg = i
		}
	}
	return l
}

// Wraps reports whether one of the links may skip, repeat or keep what is inside
// it, or replace a variable other than the first context. If so, Run needs a
// record that can proceed.
func (l *Link) Wraps() bool {
	for ; l != nil; l = l.next {
		if l.entry == nil {
			continue
		}
		t := l.point.typ
		if l.Kind == When || l.Start != nil && l.contextAt != t.carrier && !t.event.Observed {
			return true
		}
	}
	return false
}

// MayKeep reports whether a record can still be reached once Run has returned.
// A handler with no next and no join point only gets copies of its values.
func (l *Link) MayKeep() bool {
	for ; l != nil; l = l.next {
		if l.entry == nil || l.Kind == When || l.matcher.seesJoinPoint {
			return true
		}
	}
	return false
}

// OnlyAfters reports whether the links have nothing to do before the block, so that RunAfters may stand for Run.
func (l *Link) OnlyAfters() bool {
	for ; l != nil; l = l.next {
		if l.entry == nil || l.Kind != After || l.once != nil || l.findsFrame {
			return false
		}
	}
	return true
}

// RunAfters runs such links on a record that has its results.
func (l *Link) RunAfters(r *Record) {
	if l.next != nil {
		l.next.RunAfters(r)
	}
	l.Handle(Turn{link: l, record: r, outcome: r})
}

// LeavesFrame reports whether the links begin by leaving a frame.
func (l *Link) LeavesFrame() bool { return l.entry == nil }

// Run runs the links around a block, which it does not keep, and returns the
// outcome. If the block is nil, the record proceeds by itself.
func (l *Link) Run(r *Record, block Block) *Record {
	if l.findsFrame {
		r.frame = carried(r.ctx).frame
	}
	switch {
	case l.entry == nil:
		return l.leaveFrame(r, block)
	case l.once != nil && !l.once.claim():
		return l.pass(r, nil, block)
	case l.Start != nil:
		return l.pair(r, block)
	case l.Kind == After:
		outcome := l.pass(r, nil, block)
		l.Handle(Turn{link: l, record: r, outcome: outcome})
		return outcome
	}
	// A when handler has run the rest itself, and a before handler may have failed.
	if outcome := l.Handle(Turn{link: l, record: r}); outcome != nil {
		return outcome
	}
	return l.pass(r, nil, block)
}

// pass runs what is inside l, with another context unless that is nil.
func (l *Link) pass(r *Record, ctx context.Context, block Block) *Record {
	if l.next != nil {
		if ctx != nil {
			r = r.withContext(ctx)
		}
		return l.next.Run(r, block)
	}
	if ctx == nil {
		ctx = r.ctx
	}
	if block == nil {
		return r.storage.Proceed(ctx)
	}
	return block(ctx)
}

// pair runs a start, what is inside it, and its end.
func (l *Link) pair(r *Record, block Block) *Record {
	ctx, end := l.Start(Turn{link: l, record: r})
	outcome := aborted
	if end != nil {
		defer func() { l.End(Turn{link: l, record: r, outcome: outcome}, end) }()
	}
	inner := r
	if t := l.point.typ; l.contextAt < 0 {
		ctx = nil
	} else if ctx != nil && l.contextAt != t.carrier {
		inner, ctx = r.with(t, l.contextAt, ctx), nil
	}
	outcome = l.pass(inner, ctx, block)
	return outcome
}

// Boxed returns the links as advice, for an event that has no typed record.
func (l *Link) Boxed() Advice {
	if !l.Wraps() {
		return l.RunBoxed
	}
	t := l.point.typ
	return func(values []any, next Next) []any { return l.Run(t.boxedRecord(values, next), nil).finishBoxed(t) }
}

// RunBoxed is Run on boxed values, for links that do not wrap. It does not keep next.
func (l *Link) RunBoxed(values []any, next Next) []any {
	t := l.point.typ
	b := t.boxedRecord(values, nil).storage.(*boxed)
	block := func(ctx context.Context) *Record { return b.keep(next(b.variablesWith(ctx))) }
	return l.Run(&b.Record, block).finishBoxed(t)
}

// A once is one binding of a Once registration, in one announcement.
type once struct {
	reg   *Registration
	token *token
	ran   atomic.Bool
}

// A token identifies an announcement to a Once registration, and keeps none of its values alive.
type token struct{ _ byte }

// claim reports whether the handler may run: its announcement is the first to
// reach the registration, and it has not run yet.
func (o *once) claim() bool {
	if o.reg.winner.CompareAndSwap(nil, o.token) {
		Deregister(o.reg)
	}
	return o.reg.winner.Load() == o.token && !o.ran.Swap(true)
}
