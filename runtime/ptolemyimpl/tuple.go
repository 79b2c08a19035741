package ptolemyimpl

import (
	"context"
	"reflect"
	"slices"
	"sync"
)

//go:generate go run ./internal/mkarity

// Tuples let the runtime handle the values of any event with their types, which
// keeps that code out of generated files. An event's variables are packed into
// one, and its results into another. The first context variable and a last
// error are left out: they travel beside the tuples, as nil if there are none.
//
//	type Load func(ctx context.Context, key string, size int) ([]byte, error)
//	// ctx, Tuple2[string, int]; and Tuple1[[]byte], err

// MaxArity is the length of the longest tuple. Where there are more values, its
// last field is a tuple of the rest.
const MaxArity = 10

// NoContext returns the nil that travels for an event with no context. Linters object to a literal one.
func NoContext() context.Context { return nil }

type tuple interface{ value(i int) any }

// fields is a pointer to a tuple.
type fields interface {
	tuple
	pointer(i int) any
	// set reports whether v can be asserted to the field's type. If not, it zeroes the field.
	set(i int, v any) bool
}

// valueAt returns the i'th value of a tuple, which may be nested.
func valueAt[T tuple](t T, i int) any {
	if i < MaxArity-1 {
		return t.value(i)
	}
	last := t.value(MaxArity - 1)
	if rest, ok := last.(tuple); ok {
		return valueAt(rest, i-(MaxArity-1))
	}
	return last
}

// pointerAt returns a pointer to the i'th value, or nil if there is none.
func pointerAt(t fields, i int) any {
	if i >= MaxArity-1 {
		if rest, ok := t.pointer(MaxArity - 1).(fields); ok {
			return pointerAt(rest, i-(MaxArity-1))
		}
	}
	return t.pointer(i)
}

// setAt sets the i'th value to one that is assignable to it. Nil stands for the zero value.
func setAt(t fields, i int, v any) {
	if i < MaxArity-1 && t.set(i, v) {
		return
	}
	if target := reflect.ValueOf(pointerAt(t, i)).Elem(); v == nil {
		target.SetZero()
	} else {
		target.Set(reflect.ValueOf(v))
	}
}

// A layout says how an event's values are packed.
type layout struct {
	variables, results int  // how many the event has
	context            int  // the index of the variable that is left out, or -1
	fails              bool // the last result is left out
	// regular is false if a type argument has made an earlier variable a
	// context, or the last result an error. The registry then treats as special
	// a value that is inside a tuple, so such an event goes by way of boxed values.
	regular bool

	records sync.Pool // those that no handler can have kept
}

// newLayout returns an event's layout, given pointers to tuples of its variables and results.
func newLayout(e *Event, contextName string, variables, results any) *layout {
	l := &layout{variables: len(e.Context), results: len(e.Results), context: slices.Index(e.Context, contextName)}
	lastResult := any(nil)
	if l.results > 0 {
		lastResult = pointerAt(results.(fields), l.results-1)
		l.fails = lastResult == nil
	}
	_, isError := lastResult.(*error)
	l.regular = !isError
	for i := 0; i < l.variables && i != l.context; i++ {
		_, isContext := pointerAt(variables.(fields), i).(*context.Context)
		l.regular = l.regular && !isContext
	}
	return l
}

func boxVariables[V tuple](l *layout, ctx context.Context, v V) Values {
	return boxed(v, l.variables, l.context, ctx)
}

func boxResults[R tuple](l *layout, r R, err error) Values {
	return boxed(r, l.results, l.errorAt(), err)
}

func unboxVariables[V tuple](l *layout, values Values) (context.Context, V) {
	var v V
	ctx, _ := unbox(&v, values, l.context).(context.Context)
	return ctx, v
}

func unboxResults[R tuple](l *layout, values Values) (R, error) {
	var r R
	err, _ := unbox(&r, values, l.errorAt()).(error)
	return r, err
}

func (l *layout) errorAt() int {
	if l.fails {
		return l.results - 1
	}
	return -1
}

// boxed returns n values: those of a tuple, and another at an index unless that is -1.
func boxed[T tuple](t T, n, at int, other any) Values {
	values := make(Values, n)
	next := 0
	for i := range values {
		if i == at {
			values[i] = other
		} else {
			values[i] = valueAt(t, next)
			next++
		}
	}
	return values
}

// unbox undoes boxed, given a pointer to the tuple. It returns the other value.
func unbox(t any, values Values, at int) (other any) {
	next := 0
	for i, v := range values {
		if i == at {
			other = v
		} else {
			setAt(t.(fields), next, v)
			next++
		}
	}
	return other
}
