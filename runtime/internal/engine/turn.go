package engine

import (
	"cmp"
	"context"
)

// A Turn is one run of a handler on a record. It is small enough to stay in
// registers, and the handler's general adapter gets it by value.
//
// Its methods count the handler's variables, without next and the join point.
// The parameters of its next, or of its end, are counted after its own.
type Turn struct {
	link    *Link
	record  *Record
	outcome *Record // of the rest, once that has ended
}

// Under returns a turn that has only the variables of the frames in a context.
func Under(at *Point, ctx context.Context) Turn {
	return Turn{link: at.reader, record: carried(ctx).frame.record}
}

// Observer returns the observer whose handler is to run.
func (t Turn) Observer() any { return t.link.receiver }

// source returns the offer for the i'th variable, and the frame that has it, or nil.
func (t Turn) source(i int) (*offer, *frame) {
	l := t.link
	v, s := &l.matcher.params[i], &l.sources[i]
	for _, from := range s.flows {
		found := from.flowAt(t.record.frame)
		if o := from.accepted(v, found); o != nil {
			return o, cmp.Or(o.frame, found.frame)
		}
	}
	if s.offer != nil {
		return s.offer, s.offer.frame
	}
	o := v.source(l.offered.offersUnder(t.record.frame, nil), l.point.typ)
	return &o, o.frame
}

// locate returns the offer for the i'th variable, the record that has it, and the type of that one's event.
func (t Turn) locate(i int) (*offer, *Record, *Type) {
	o, f := t.source(i)
	typ := t.link.point.typ
	switch {
	case f != nil:
		return o, f.record, f.point.typ
	case o.index < len(typ.context):
		return o, t.record, typ
	}
	return o, t.outcome, typ
}

// NearPointer returns a pointer to the i'th variable if that is the first context
// or the error, which most handlers want; or else nil. It is small enough to be inlined.
func NearPointer(t Turn, i int) any {
	switch i {
	case t.link.contextArg:
		return &t.record.ctx
	case t.link.errorArg:
		return &t.outcome.err
	}
	return nil
}

// ArgPointer returns a pointer to the i'th variable, or nil.
func ArgPointer(t Turn, i int) any {
	o, r, typ := t.locate(i)
	return r.pointer(typ, o.index)
}

// ArgValue returns the i'th variable, boxed.
func ArgValue(t Turn, i int) any {
	o, r, typ := t.locate(i)
	return o.convert(r.value(typ, o.index))
}

// Result returns the event's i'th result, once the rest has ended.
func (t Turn) Result(i int) any {
	typ := t.link.point.typ
	return t.outcome.value(typ, len(typ.context)+i)
}

// Err returns the event's error, once the rest has ended.
func (t Turn) Err() error { return t.outcome.err }

// Refuse returns the outcome of a before handler: nil to go on, or else its error.
func (t Turn) Refuse(err error) *Record {
	if err == nil {
		return nil
	}
	return failure(err)
}

// With returns the turn with another value for the i'th variable.
func (t Turn) With(i int, v any) Turn {
	o, _ := t.source(i)
	typ := t.link.point.typ
	t.record = t.record.with(typ, o.index, typ.conform(o.index, v))
	return t
}

// JoinPointAt returns the join point of a turn.
func JoinPointAt(t Turn) JoinPoint {
	return JoinPoint{point: t.link.point, record: t.record, outcome: t.outcome}
}

// A Wrap is the turn of a when handler, which runs the rest itself.
type Wrap struct {
	Turn
	runs Last[*Record]
}

// Next runs the rest with the variables of a turn, and returns that with the outcome.
func (w *Wrap) Next(t Turn) Turn {
	t.outcome = t.link.pass(t.record, nil, nil)
	w.runs.Add(t.outcome, t.outcome.err)
	return t
}

// NextWith is Next for a handler that replaces only a context, the i'th variable.
// That needs no new record unless a link further in is to see it.
func (w *Wrap) NextWith(i int, ctx context.Context) Turn {
	t := w.Turn
	if ctx == nil || i != t.link.replacedContextArg {
		return w.Next(t.With(i, ctx))
	}
	t.outcome = t.link.pass(t.record, ctx, nil)
	w.runs.Add(t.outcome, t.outcome.err)
	return t
}

// JoinPointIn returns the join point of a when handler, whose results are those of its last completed next.
func JoinPointIn(w *Wrap) JoinPoint {
	return JoinPoint{point: w.link.point, record: w.record, box: w.results}
}

func (w *Wrap) results(part) []any {
	if outcome, ok := w.runs.Get(); ok {
		return outcome.results(w.link.point.typ)
	}
	return nil
}

// Pass returns the outcome of a handler that has no results.
func (w *Wrap) Pass() *Record {
	if outcome, ok := w.runs.Get(); ok {
		return outcome
	}
	w.requireGiven(0)
	return succeeded
}

// Fail returns the outcome of a handler that gives only an error, which may be nil.
func (w *Wrap) Fail(err error) *Record {
	if outcome, ok := w.runs.Deciding(err); ok {
		if err == nil && outcome.err == nil {
			return outcome
		}
		return outcome.withErr(err)
	}
	if err == nil {
		w.requireGiven(1)
	}
	return failure(err)
}

// Return returns the outcome of a handler that gives all the results.
func (w *Wrap) Return(results ...any) *Record {
	return w.record.withResults(w.link.point.typ, results)
}

// requireGiven panics unless n results are all that the event has.
func (w *Wrap) requireGiven(n int) {
	if t := w.link.point.typ; len(t.results) > n {
		panic(NoResults(w.link.Name, t.event.Name))
	}
}

// NoResults returns the message for a handler that leaves results to a next
// that it did not complete.
func NoResults(handler, event string) string {
	return "ptolemy: " + handler + " gave no error and completed no call of next, so " + event + " has no results"
}
