package ptolemyimpl

import (
	"runtime"
	"sync/atomic"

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
	// A Call is one run of a handler on boxed values.
	Call = engine.Call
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

// BindFuncs puts in force the bindings on the functions of one source file.
// The result only lets it initialise a variable.
func BindFuncs(pkg, file string, bind func(*Binder)) struct{} {
	engine.BindFuncs(pkg, file, bind)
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

// Method returns the method that overrides a handler, or else the handler.
func Method[F any](c *Call, handler F) F { return engine.Method(c, handler) }

// JoinPoint returns the join point of a typed handler. Results is nil, or
// returns nil, while there are none.
func JoinPoint(at *Point, context, results func() Values) ptolemy.JoinPoint {
	return ptolemy.JoinPoint(engine.NewJoinPoint(at, context, results))
}

// JoinPointOf returns the join point of a call.
func JoinPointOf(c *Call) ptolemy.JoinPoint { return ptolemy.JoinPoint(engine.JoinPointOf(c)) }

// Last holds the results of a handler's last completed next. It spins because
// a sync.Mutex would move it to the heap; it is held only to copy the results.
type Last[R any] struct {
	locked  atomic.Bool
	done    bool
	results R
}

func (l *Last[R]) lock() {
	for l.locked.Swap(true) {
		runtime.Gosched()
	}
}

// Set records the results of a next.
func (l *Last[R]) Set(results R) {
	l.lock()
	l.results, l.done = results, true
	l.locked.Store(false)
}

// Get returns the last results, and whether there are any.
func (l *Last[R]) Get() (R, bool) {
	l.lock()
	results, done := l.results, l.done
	l.locked.Store(false)
	return results, done
}

// NoResults panics for a handler that leaves results to a next that it did not complete.
func NoResults(handler string, e *Event) { panic(engine.NoResults(handler, e.Name)) }
