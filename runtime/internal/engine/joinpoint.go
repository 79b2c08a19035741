package engine

import (
	"context"
	"slices"
)

// A JoinPoint is a handler's view of an announcement. A typed adapter gives it
// a function that boxes the values, so a handler that does not ask boxes none.
// A general adapter gives it records.
//
// That function leads to a closure, and that to the adapter's variables. They stay
// on the stack only if no accessor leaks a pointer that is so near, in any field:
// escape analysis cannot tell the fields apart. So the accessors go by way of
// the far methods, which put all that they use two steps further away.
//
// Go keeps a struct of up to four words in registers. With a fifth, each copy
// would go through memory, and cost as much as several calls.
type JoinPoint joinPoint

// joinPoint is what JoinPoint and ptolemy.JoinPoint have in common.
type joinPoint = struct {
	point *Point
	// box gives the variables if record is nil. It gives the results, or nil
	// while there are none; if it is itself nil, outcome has them.
	box             func(part) []any
	record, outcome *Record
}

func (p *Point) far() *Point   { return p.self.self }
func (r *Record) far() *Record { return r.self.self }

// A part is some of an announcement's values.
type part bool

const (
	theVariables part = false
	theResults   part = true
)

// NewJoinPoint returns the join point of a typed handler. Results may be nil.
// It must stay small enough to be inlined, or its closure would be allocated.
func NewJoinPoint(at *Point, variables, results func() []any) JoinPoint {
	return JoinPoint{point: at, box: func(p part) []any {
		switch {
		case p == theVariables:
			return variables()
		case results == nil:
			return nil
		}
		return results()
	}}
}

// Ended returns a typed handler's join point once the rest has given err, so
// that Err boxes nothing in the usual case.
func Ended(jp JoinPoint, err error) JoinPoint {
	if err == nil {
		jp.outcome = succeeded
	}
	return jp
}

// IsZero reports whether jp describes no announcement. The other functions here need one that does.
func IsZero(jp JoinPoint) bool { return jp.point == nil }

func (jp JoinPoint) typ() *Type { return jp.point.far().typ }

// EventName returns the name of the announced event.
func EventName(jp JoinPoint) string { return jp.typ().event.Name }

// SiteOf returns the announcement's site.
func SiteOf(jp JoinPoint) *Site { return jp.point.far().site }

// Names returns the names of the context variables.
func Names(jp JoinPoint) []string { return slices.Clone(jp.typ().event.Context) }

// Variables returns the announcement's own context values, in the order of Names.
func Variables(jp JoinPoint) []any {
	if jp.record == nil {
		return jp.box(theVariables)
	}
	return jp.record.far().variables(jp.typ())
}

// ContextOf returns the context that a start would be given.
func ContextOf(jp JoinPoint) context.Context {
	if i := jp.typ().carrier; i >= 0 {
		if ctx, ok := jp.variable(i).(context.Context); ok {
			return ctx
		}
	}
	return context.Background()
}

func (jp JoinPoint) variable(i int) any {
	if jp.record == nil {
		return jp.box(theVariables)[i]
	}
	return jp.record.far().value(jp.typ(), i)
}

// Results returns the results, or nil while there are none.
func Results(jp JoinPoint) []any {
	switch {
	case jp.box != nil:
		return jp.box(theResults)
	case jp.outcome != nil:
		return jp.outcome.far().results(jp.typ())
	}
	return nil
}

// Err returns ErrAborted, or the last result if that is an error and is there yet.
func Err(jp JoinPoint) error {
	if jp.outcome != nil {
		return jp.outcome.far().err
	}
	if !jp.typ().endsInError() {
		return nil
	}
	var err error
	if results := Results(jp); results != nil {
		err, _ = results[len(results)-1].(error)
	}
	return err
}

// ZeroResults returns the zero value of each result, and whether the last is
// an error.
func ZeroResults(jp JoinPoint) ([]any, bool) {
	return succeeded.results(jp.typ()), jp.typ().endsInError()
}

// locate returns where a name's value is, and panics if it has none.
func (jp JoinPoint) locate(name string) offer {
	o, ok := jp.find(name)
	if !ok {
		panic(jp.typ().missing(name))
	}
	return o
}

func (jp JoinPoint) find(name string) (offer, bool) {
	if offered := jp.point.far().offered; offered != nil {
		offers := offered.offers
		if offered.op != opKnown {
			offers = offered.offersUnder(jp.record.far().frame, nil)
		}
		if o, ok := find(offers, name); ok {
			return o, true
		}
	}
	t := jp.typ()
	if i := t.index(name); i >= 0 {
		return offer{index: i}, true
	}
	// A handler on an ancestor knows the results by that one's names.
	for ancestor := t.base.Load(); ancestor != nil; ancestor = ancestor.base.Load() {
		if i := ancestor.index(name) - len(ancestor.context); i >= 0 {
			return offer{index: len(t.context) + i}, true
		}
	}
	return offer{}, false
}

// offered returns an offer's value, unless it is a result that is not there yet.
func (jp JoinPoint) offered(o offer) (any, bool) {
	t := jp.typ()
	switch {
	case o.frame != nil:
		return o.convert(o.frame.record.value(o.frame.point.typ, o.index)), true
	case o.index < len(t.context):
		return o.convert(jp.variable(o.index)), true
	case jp.box == nil && jp.outcome != nil:
		return jp.outcome.far().value(t, o.index), true
	}
	if results := Results(jp); results != nil {
		return results[o.index-len(t.context)], true
	}
	return nil, false
}

// Lookup returns a context variable, or a named result that is there yet.
func Lookup(jp JoinPoint, name string) (any, bool) {
	if o, ok := jp.find(name); ok {
		return jp.offered(o)
	}
	return nil, false
}

// Value is Lookup that panics.
func Value(jp JoinPoint, name string) any {
	v, ok := jp.offered(jp.locate(name))
	if !ok {
		panic("ptolemy: result " + name + " of " + EventName(jp) + " has no value yet")
	}
	return v
}

// Enclosing returns the nearest frame above the announcement.
func Enclosing(jp JoinPoint) (JoinPoint, bool) {
	var above *frame
	if own := jp.frame(); own != nil {
		above = own.parent
	} else {
		above = carried(ContextOf(jp)).frame
	}
	if above == nil {
		return JoinPoint{}, false
	}
	return above.joinPoint(), true
}

// frame returns the announcement's own frame, or nil.
func (jp JoinPoint) frame() *frame {
	if jp.record == nil || !jp.point.framed {
		return nil
	}
	return jp.record.far().frame
}

// Return makes the announcement return results at once.
func Return(jp JoinPoint, results []any) {
	f := jp.frame()
	if jp.typ().event.Observed {
		panic("ptolemy: cannot return from " + EventName(jp) + ": " + observedContract)
	}
	if f == nil || f.ended.Load() {
		panic("ptolemy: cannot return from " + EventName(jp) + ": the announcement has ended, or left no frame")
	}
	f.unwind(results)
}
