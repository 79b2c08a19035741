package engine

import (
	"context"
	"slices"
)

// Kind says when a handler runs.
type Kind uint8

// The kinds of handler. A start is a before handler.
const (
	When Kind = iota
	Before
	After
)

// A Binding is one directive on a handler, as generated code describes it.
// In format 1 it is made for one observer; from format 2 on, all share one.
type Binding struct {
	Kind     Kind
	Package  string   // import path
	Name     string   // as in "cache.(*Cache).load"
	Func     any      // the function or method expression; only its type is used
	Params   []string // its parameters, without the receiver; "" for the join point
	Replaces []string // the parameters of next
	Ends     []string // the parameters of its end, as in Params
	Pointcut *Node

	// Typed has adapters for the events that the pointcut names.
	Typed []Adapter
	// BareFor makes one for other events, if a before or after handler takes nothing.
	BareFor func(observer any) func() error
	// Handle is the general adapter, for any event that the pointcut matches.
	// It returns the outcome, or nil if the rest has run or is still to run.
	Handle func(Turn) *Record
	// Start and End take its place for a handler that returns an end.
	Start func(Turn) (ctx context.Context, end any)
	End   func(t Turn, end any)

	Bare  func() error // format 1's BareFor
	Boxed func(*Call)  // format 1's Handle

	plain any    // a handler that is written against an event's API
	file  string // of a function; it orders those of one package
}

// An Adapter reaches a handler from one event without a record. The functions
// that it makes have the type that the event's chain holds for the binding's
// kind, unless it is packed.
type Adapter struct {
	Event Instance
	// Names, if set, are the event's variables and results as the adapter takes
	// them. If the event has changed since, the handler is reached by name instead.
	Names []string
	// Packed is set if they take the variables as one tuple. So they do for a
	// start, and for any handler of an observed event.
	Packed bool
	// ReadsFrames is set if they find some variables with [Under].
	ReadsFrames bool
	// For makes the function for an observer, and for the join points at a site.
	For func(observer any, at *Point) any
	// End is the function that calls an end. It is nil for an end that is
	// a func(), or a func(error) that takes the event's error.
	End any
	// Group makes one function that calls several observers in order.
	Group func(observers []any) any
	// Override is For for an embedding observer that has its own method of the
	// handler's name. Without it, that method is reached through a record.
	Override func(outer any) any

	Func any              // format 1's For, if the handler takes no join point
	At   func(*Point) any // and if it takes one
}

// outdated reports whether the event no longer has the variables and results, in
// the order, for which the adapter was generated.
func (a Adapter) outdated() bool {
	e := TypeOf(a.Event).event
	return a.Names != nil && !slices.Equal(a.Names, slices.Concat(e.Context, e.Results))
}

// An entry is one binding of one registration.
type entry struct {
	*Binding
	receiver any // the observer that has the handler, or the function that listings show
	override *overrider
	matcher  *matcher
	reg      *Registration
	subject  any // set by For
	rank     int
	seats    *seats // nil in a scope, which keeps a request's registration small
}

// seats are an entry's places where plans find it.
type seats struct{ inMatcher, inSubject seat[*entry] }

// takesJoinPoint reports whether the handler or its end has such a parameter.
func (b *Binding) takesJoinPoint() bool {
	return slices.Contains(b.Params, "") || slices.Contains(b.Ends, "")
}
