package ptolemyimpl

import (
	"context"

	"github.com/ptolemygo/ptolemygo/runtime/internal/engine"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

type (
	// A Binder collects the bindings of an observer or of a file's functions.
	Binder = engine.Binder
	// A Binding is one directive on a handler.
	Binding = engine.Binding
	// An Adapter reaches a handler from one event without boxing.
	Adapter = engine.Adapter
	// An Override is a method that runs in place of an embedded type's handler.
	Override = engine.Override
	// A Turn is one run of a handler, as its general adapter sees it.
	Turn = engine.Turn
	// A Wrap is the turn of a when handler.
	Wrap = engine.Wrap
	// An Outcome holds the results of a run.
	Outcome = *engine.Record
	// A Point is where an announcement happens.
	Point = engine.Point
	// Names are the names of variables.
	Names = []string
	// Name is the type of a parameter that only records a name, which export
	// data keeps though it drops directives.
	Name struct{}
)

// The kinds of handler.
const (
	When   = engine.When
	Before = engine.Before
	After  = engine.After
)

// BindFunc puts in force the bindings on a function. First is the number of
// those on earlier functions of its file. The result only lets it initialise a variable.
func BindFunc(pkg, file string, first int, bind func(*Binder)) struct{} {
	engine.BindFuncs(pkg, file, first, bind)
	return struct{}{}
}

// Receiver returns the observer that b is binding. It panics if that only
// embeds a T, which means that its own type was not compiled.
func Receiver[T any](b *Binder) *T { return engine.Receiver[T](b) }

// Receivers returns the observers of a group with their type.
func Receivers[T any](observers Values) []*T {
	typed := make([]*T, len(observers))
	for i, o := range observers {
		typed[i] = o.(*T)
	}
	return typed
}

// JoinPoint returns the join point of a typed handler. Results is nil, or
// returns nil, while there are none.
func JoinPoint(at *Point, context, results func() Values) ptolemy.JoinPoint {
	return ptolemy.JoinPoint(engine.NewJoinPoint(at, context, results))
}

// Ended returns a typed handler's join point once the rest has ended with err.
func Ended(jp ptolemy.JoinPoint, err error) ptolemy.JoinPoint {
	return ptolemy.JoinPoint(engine.Ended(engine.JoinPoint(jp), err))
}

// JoinPointAt returns the join point of a before or after handler's turn, or an end's.
func JoinPointAt(t Turn) ptolemy.JoinPoint { return ptolemy.JoinPoint(engine.JoinPointAt(t)) }

// JoinPointIn returns the join point of a when handler's turn.
func JoinPointIn(w *Wrap) ptolemy.JoinPoint { return ptolemy.JoinPoint(engine.JoinPointIn(w)) }

// Under returns a turn from which a typed adapter reads the variables of the frames in a context.
func Under(at *Point, ctx context.Context) Turn { return engine.Under(at, ctx) }

// Arg returns a handler's i'th variable, not counting next and the join point.
// The parameters of its end are counted after its own.
func Arg[T any](t Turn, i int) T {
	if p, ok := engine.NearPointer(t, i).(*T); ok {
		return *p
	}
	if p, ok := engine.ArgPointer(t, i).(*T); ok {
		return *p
	}
	return As[T](engine.ArgValue(t, i))
}

// Last holds the results of a handler's completed calls of next.
type Last[R any] struct{ engine.Last[R] }

// NoResults panics for a handler that leaves results to a next that it did not complete.
func NoResults(handler string, e *Event) { panic(engine.NoResults(handler, e.Name)) }
