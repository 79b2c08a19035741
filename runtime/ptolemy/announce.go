package ptolemy

import (
	"reflect"

	"github.com/ptolemygo/ptolemygo/runtime/internal/engine"
)

// notCompiled is a variable so that linters cannot see that its callers always
// panic. They would take the user's code after each call for dead.
var notCompiled = func(name string) {
	panic("ptolemy: " + name + " ran without being compiled. Give its file the constraint //go:build ptolemy, " +
		"run ptolemygo generate, and build without that tag; or use ptolemygo in place of go.")
}

// Announce announces the event E, with one value for each context variable,
// around the bare block that follows it. Without one, the block is empty.
//
// The compiler replaces the statement. If it runs as written, it panics.
func Announce[E any](context ...any) { notCompiled("Announce") }

// Scope lets an observer see the announcements written in the bare block that
// follows it, those in function literals too, whenever they run. It does not
// see those of the functions that the block calls.
//
// The compiler replaces the statement. If it runs as written, it panics.
func Scope(observer any) { notCompiled("Scope") }

// Active reports whether announcing E here could run a handler or leave a
// frame. It guards context that is costly to build.
//
// In a file that the compiler does not rewrite, it answers for any site.
func Active[E any]() bool {
	var event E
	if instance, ok := any(event).(engine.Instance); ok && reflect.TypeFor[E]().Kind() == reflect.Func {
		return engine.Active(nil, instance)
	}
	engine.TypeFor[E]() // panics with the reason
	return false
}
