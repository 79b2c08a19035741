package ptolemy

import (
	"fmt"
	"reflect"

	"github.com/ptolemygo/ptolemygo/runtime/internal/engine"
)

// A JoinPoint describes an announcement to a handler that takes one. The zero
// value, which a handler's unit test may pass, has an empty event and site, and
// no variables or results.
type JoinPoint engine.JoinPoint

func (jp JoinPoint) isZero() bool { return engine.IsZero(engine.JoinPoint(jp)) }

// require panics for the zero value, which cannot do what the named method does.
func (jp JoinPoint) require(method string) {
	if jp.isZero() {
		panic("ptolemy: " + method + " needs an announcement, and the zero value describes none")
	}
}

func (jp JoinPoint) site() *engine.Site {
	if jp.isZero() {
		return &noSite
	}
	return engine.SiteOf(engine.JoinPoint(jp))
}

var noSite engine.Site

// String returns the event and its site, such as
// "store.Load in store.(*DB).Get at db.go:12".
func (jp JoinPoint) String() string {
	if jp.isZero() {
		return "no announcement"
	}
	file, line := jp.Position()
	return fmt.Sprintf("%s in %s at %s:%d", jp.Event(), jp.Func(), file, line)
}

// Event returns the name of the announced event, such as "store.Load".
func (jp JoinPoint) Event() string {
	if jp.isZero() {
		return ""
	}
	return engine.EventName(engine.JoinPoint(jp))
}

// Func returns the declared function that encloses the announcement, such as
// "store.(*DB).Get".
func (jp JoinPoint) Func() string { return jp.site().Func }

// Position returns the base name of the announcement's file, and its line.
func (jp JoinPoint) Position() (file string, line int) {
	site := jp.site()
	return site.File, site.Line
}

// Names returns the names of the event's context variables, in order.
func (jp JoinPoint) Names() []string {
	if jp.isZero() {
		return nil
	}
	return engine.Names(engine.JoinPoint(jp))
}

// Value returns a context variable or a named result. In advice and
// predicates, the names that the pointcut offers come first.
//
// It panics if there is no such name, or if it names a result while
// [JoinPoint.Results] would return nil.
func (jp JoinPoint) Value(name string) any {
	jp.require("JoinPoint.Value")
	return engine.Value(engine.JoinPoint(jp), name)
}

// Lookup is [JoinPoint.Value] without the panic. It reports whether the name has a value.
func (jp JoinPoint) Lookup(name string) (any, bool) {
	if jp.isZero() {
		return nil, false
	}
	return engine.Lookup(engine.JoinPoint(jp), name)
}

// Err returns [ErrAborted] in an end that runs for a panic, [runtime.Goexit] or
// [JoinPoint.Return], whatever the event's results. Otherwise it returns the
// last result, if that is declared as error and is there yet, or else nil.
func (jp JoinPoint) Err() error {
	if jp.isZero() {
		return nil
	}
	return engine.Err(engine.JoinPoint(jp))
}

// Results returns the results of the rest of the chain: in an after handler,
// and in a when handler whose next has completed. Otherwise it returns nil.
// [Advice] gets them from [Call.Next] instead.
func (jp JoinPoint) Results() []any { return engine.Results(engine.JoinPoint(jp)) }

// Enclosing returns the nearest announcement above this one that left a frame
// in the context, and reports whether there is one. An announcement leaves a
// frame while a registered pointcut asks about its event, as [Cflow] and [Stack]
// do, or [Track] is in force for it.
func (jp JoinPoint) Enclosing() (JoinPoint, bool) {
	if jp.isZero() {
		return jp, false
	}
	outer, ok := engine.Enclosing(engine.JoinPoint(jp))
	return JoinPoint(outer), ok
}

// Return makes the announcement that jp describes, usually one found by
// [JoinPoint.Enclosing], give these results at once. It does not return.
//
// It unwinds the stack as a panic does: deferred calls run, handlers between
// do not resume, and a recover between stops it. The announcement must have
// left a frame and be running on this goroutine, or Return panics.
func (jp JoinPoint) Return(results ...any) {
	jp.require("JoinPoint.Return")
	engine.Return(engine.JoinPoint(jp), results)
}

// Get is [JoinPoint.Value] with a type. It also panics if the value cannot be
// assigned to a T.
func Get[T any](jp JoinPoint, name string) T {
	v := jp.Value(name)
	t, ok := engine.As[T](v)
	if !ok || v == nil && !hasNil(reflect.TypeFor[T]()) {
		panic(fmt.Sprintf("ptolemy: variable %s of %s has type %T, not %v", name, jp.Event(), v, reflect.TypeFor[T]()))
	}
	return t
}

// hasNil reports whether nil is a value of the type.
func hasNil(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Interface, reflect.Pointer, reflect.UnsafePointer,
		reflect.Map, reflect.Slice, reflect.Chan, reflect.Func:
		return true
	}
	return false
}
