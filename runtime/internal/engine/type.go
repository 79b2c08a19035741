package engine

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
)

// An Instance is a value of an event's func type. Only its type matters.
type Instance interface {
	PtolemyEvent() Description
}

// A Description is what generated code says about one instantiation of an event.
type Description struct {
	event  *Event
	parent Instance
	glue   Glue
}

// Glue is an event's typed code, as the registry calls it.
type Glue struct {
	// Build turns steps, outermost first, into the event's typed chain.
	Build func([]Step) any
	// Inherit gives a before or after handler of the parent, or for When a
	// chain of the parent, the type that the event's chain holds for the kind.
	// Any of them may be nil.
	Inherit [After + 1]func(any) any
	// Bare, which may be nil, does the same for a handler that takes nothing.
	Bare func(func() error) (before, after any)
	// Call runs a plain handler of an ordinary event on boxed values.
	Call func(handler any, values []any, next Next) []any

	// The rest came with format 2.

	Records bool // Build takes steps with links
	Packs   bool // Build takes packed steps
	// Context is the index of the variable that tuples leave out, or -1.
	Context int
	// InheritPacked, which may be nil, is Inherit for a packed step.
	InheritPacked func(Step) (Step, bool)
	// Adapt returns the adapter of a plain handler of an observed event.
	// Start and End run one on boxed values.
	Adapt func(handler any) Adapter
	Start func(handler any, values []any) (ctx context.Context, end any)
	End   func(end any, results []any)
}

// Describe returns a description.
func Describe(e *Event, parent Instance, glue Glue) Description { return Description{e, parent, glue} }

// Next runs the rest of a chain on boxed context values and returns its results.
type Next = func(values []any) []any

// Advice is a wrapping handler on boxed values.
type Advice = func(values []any, next Next) []any

// A Type is an event with its type arguments, if it has any.
type Type struct {
	Description
	goType  reflect.Type
	context []reflect.Type
	results []reflect.Type
	carrier int // index of the first context.Context variable, or -1
	errorAt int // index of the last result if that is an error, or -1
	// base is the parent's type. A proxy finds its own late, hence the atomic.
	base atomic.Pointer[Type]
	// anywhere stands for a site that is not known.
	anywhere Site
	on       Node // the pointcut that names it
}

var (
	types       sync.Map // reflect.Type to *Type
	contextType = reflect.TypeFor[context.Context]()
	errorType   = reflect.TypeFor[error]()
)

// TypeOf returns the type of an instance, and declares its event.
func TypeOf(instance Instance) *Type {
	goType := reflect.TypeOf(instance)
	if t, ok := types.Load(goType); ok {
		return t.(*Type)
	}
	t := &Type{
		Description: instance.PtolemyEvent(),
		goType:      goType,
		context:     slices.Collect(goType.Ins()),
		results:     slices.Collect(goType.Outs()),
	}
	t.on = Node{op: opEvent, event: t.event, typ: t}
	t.carrier = slices.Index(t.context, contextType)
	t.errorAt = -1
	if n := len(t.results); n > 0 && t.results[n-1] == errorType {
		t.errorAt = len(t.context) + n - 1
	}
	if t.parent != nil {
		t.base.Store(TypeOf(t.parent))
	}

	mu.Lock()
	defer mu.Unlock()
	if first, ok := types.Load(goType); ok {
		return first.(*Type)
	}
	if !t.event.Generic {
		t.event.typ = t
	}
	t.event.declare()
	types.Store(goType, t)
	return t
}

// TypeFor returns the type of the event E, and panics if E is not one.
func TypeFor[E any]() *Type {
	var zero E
	instance, ok := any(zero).(Instance)
	if !ok || reflect.TypeFor[E]().Kind() != reflect.Func {
		panic(fmt.Sprintf("ptolemy: %v is not a compiled event: mark it //ptolemy:event and run ptolemygo generate",
			reflect.TypeFor[E]()))
	}
	return TypeOf(instance)
}

// as returns the type in t's lineage that the leaf names, or nil.
func (t *Type) as(leaf *Node) *Type {
	// A generic proxy is a copy of its event, which may never be instantiated alike.
	if e := t.event; e.Proxy && e.Generic && e.Package == leaf.event.Package && e.Name == leaf.event.Name {
		if leaf.typ == nil && leaf.typeShape.admits(t) {
			return t
		}
		if leaf.typ != nil && t.typeArgs() == leaf.typ.typeArgs() {
			return leaf.typ
		}
	}
	for ; t != nil; t = t.base.Load() {
		if t == leaf.typ || leaf.typ == nil && t.event == leaf.event && leaf.typeShape.admits(t) {
			return t
		}
	}
	return nil
}

// typeArgs returns the end of a generic type's name, which spells its type
// arguments with their import paths.
func (t *Type) typeArgs() string {
	_, args, _ := strings.Cut(t.goType.Name(), "[")
	return args
}

// declared returns the type whose declaration the user wrote: for a proxy,
// the event behind it.
func (t *Type) declared() *Type {
	if base := t.base.Load(); t.event.Proxy && base != nil {
		return base
	}
	return t
}

// index returns the position of a context variable or, after those, of a
// named result; or -1.
func (t *Type) index(name string) int {
	if i := slices.Index(t.event.Context, name); i >= 0 {
		return i
	}
	if i := slices.Index(t.event.Results, name); i >= 0 && name != "" {
		return len(t.context) + i
	}
	return -1
}

// typeAt returns the declared type of the variable or result at an index.
func (t *Type) typeAt(i int) reflect.Type {
	if i >= len(t.context) {
		return t.results[i-len(t.context)]
	}
	return t.declared().context[i]
}

// Packed returns the place of a variable or result in its tuple, which leaves out the first context.
func (t *Type) Packed(i int) (place int, isResult bool) {
	switch {
	case i >= len(t.context):
		return i - len(t.context), true
	case t.carrier >= 0 && i > t.carrier:
		return i - 1, false
	}
	return i, false
}

func (t *Type) replaceable(i int) bool {
	return i < len(t.context) && slices.Contains(t.event.Replace, t.event.Context[i])
}

func (t *Type) endsInError() bool { return t.errorAt >= 0 }

// subject returns the name of the variable that For looks at, or "".
func (t *Type) subject() string {
	for i, typ := range t.declared().context {
		if typ != contextType {
			return t.event.Context[i]
		}
	}
	return ""
}

// conform returns v as a value of the variable or result at an index. It
// panics if v does not fit.
func (t *Type) conform(i int, v any) any {
	want := t.typeAt(i)
	if got := reflect.TypeOf(v); got == want || want.Kind() == reflect.Interface && (v == nil || got.Implements(want)) {
		return v
	}
	if out, ok := assign(want, v); ok {
		return out.Interface()
	}
	what := fmt.Sprintf("result %d", i-len(t.context)+1)
	if i < len(t.context) {
		what = "variable " + t.event.Context[i]
	} else if name := t.event.Results[i-len(t.context)]; name != "" {
		what = "result " + name
	}
	panic(fmt.Sprintf("ptolemy: %s of %s has type %v, not %T", what, t.event.Name, want, v))
}

// requireResults checks the number of results that the compiler has not seen.
func (t *Type) requireResults(n int) {
	if n != len(t.results) {
		panic(fmt.Sprintf("ptolemy: %s has %d results %v, but was given %d",
			t.event.Name, len(t.results), t.results, n))
	}
}

// missing returns the message for a name that the event does not have.
func (t *Type) missing(name string) string {
	return "ptolemy: " + t.event.Name + " has no variable " + name +
		"; it has (" + strings.Join(t.event.Context, ", ") + ")"
}

// assign returns a new variable of type want that holds v, if Go would allow it.
func assign(want reflect.Type, v any) (reflect.Value, bool) {
	out := reflect.New(want).Elem()
	if v == nil {
		switch want.Kind() {
		case reflect.Pointer, reflect.Interface, reflect.Map, reflect.Slice,
			reflect.Chan, reflect.Func, reflect.UnsafePointer:
			return out, true
		}
		return out, false
	}
	if !reflect.TypeOf(v).AssignableTo(want) {
		return out, false
	}
	out.Set(reflect.ValueOf(v))
	return out, true
}

// As returns v as a T. Nil gives the zero value.
func As[T any](v any) (t T, ok bool) {
	if t, ok := v.(T); ok || v == nil {
		return t, true
	}
	// Assignable, but not identical: a []byte for a named slice type.
	out, ok := assign(reflect.TypeFor[T](), v)
	if !ok {
		return t, false
	}
	return out.Interface().(T), true
}
