package engine

import (
	"context"
	"errors"
	"reflect"
)

// A Record holds the values of one announcement, for handlers that were not
// compiled for its event. They all share it, and a value is boxed only when one
// asks for it. A handler may keep a record through its join point, so its
// variables never change: replacing one makes another record. Its results are set once.
//
// A record is also the outcome of a run, in which case only its results matter.
type Record struct {
	self    *Record // see [JoinPoint]
	storage Storage // nil if the results are zero, but for err
	// The two values that most handlers want are here, and not in the storage.
	ctx context.Context // the first context variable
	err error           // the last result, if that is an error

	// frame is the announcement's own, if its point leaves frames. Otherwise it
	// is the nearest one as the announcement began, if a handler may need that.
	frame *frame
}

// A Storage holds the other variables and the results of a record, which it
// embeds. An index counts the variables of the event t, and then its results.
type Storage interface {
	// Value returns a value, boxed.
	Value(t *Type, i int) any
	// Pointer returns a pointer to a value, or nil if it is stored boxed.
	Pointer(t *Type, i int) any
	// Set sets a value in a record that nobody has seen yet.
	Set(t *Type, i int, v any)
	// Copy returns a record with the same variables and no results. Unless
	// proceeds is set, it does not keep the rest of the chain alive.
	Copy(proceeds bool) *Record
	// Outcome returns a record for the results of a run: its own if nobody has
	// taken that yet, or else a copy.
	Outcome() *Record
	// Proceed runs what is inside the links, and returns the outcome.
	Proceed(ctx context.Context) *Record
	// ProceedBoxed returns its results instead.
	ProceedBoxed(ctx context.Context) []any
}

// ErrAborted is what an end gets when the rest of its chain did not return.
var ErrAborted = errors.New("ptolemy: aborted by a panic, Goexit or Return")

// Two outcomes with zero results.
var aborted, succeeded = failure(ErrAborted), failure(nil)

// failure returns the outcome that has an error, and zero for the other results.
func failure(err error) *Record {
	r := new(Record).Init(nil, nil)
	r.err = err
	return r
}

// Init prepares the record that a storage embeds.
func (r *Record) Init(s Storage, ctx context.Context) *Record {
	r.self, r.storage, r.ctx = r, s, ctx
	return r
}

// Storage returns the storage of an outcome, which is nil if its results are zero.
func (r *Record) Storage() Storage { return r.storage }

// Err returns the error of an outcome.
func (r *Record) Err() error { return r.err }

// SetErr sets the error of an outcome that nobody has seen yet.
func (r *Record) SetErr(err error) { r.err = err }

// value returns a variable or result of an announcement of t.
func (r *Record) value(t *Type, i int) any {
	switch {
	case i == t.carrier:
		return r.ctx
	case i == t.errorAt:
		return r.err
	case r.storage == nil:
		return reflect.Zero(t.typeAt(i)).Interface()
	}
	return r.storage.Value(t, i)
}

// pointer returns a pointer to what value would return, or nil.
func (r *Record) pointer(t *Type, i int) any {
	switch {
	case i == t.carrier:
		return &r.ctx
	case i == t.errorAt:
		return &r.err
	case r.storage == nil:
		return nil
	}
	return r.storage.Pointer(t, i)
}

func (r *Record) set(t *Type, i int, v any) {
	switch i {
	case t.carrier:
		r.ctx, _ = v.(context.Context)
	case t.errorAt:
		r.err, _ = v.(error)
	default:
		r.storage.Set(t, i, v)
	}
}

func (r *Record) variables(t *Type) []any { return r.values(t, 0, len(t.context)) }

func (r *Record) results(t *Type) []any { return r.values(t, len(t.context), len(t.results)) }

func (r *Record) values(t *Type, first, n int) []any {
	values := make([]any, n)
	for i := range values {
		values[i] = r.value(t, first+i)
	}
	return values
}

// succeeding makes next stand for the same announcement as r, with a context.
func (r *Record) succeeding(next *Record, ctx context.Context) *Record {
	next.ctx, next.frame = ctx, r.frame
	return next
}

// with returns the record with another value for a variable.
func (r *Record) with(t *Type, i int, v any) *Record {
	storage := new(Record).Init(r.storage, nil)
	if i != t.carrier {
		storage = r.storage.Copy(true)
	}
	r.succeeding(storage, r.ctx).set(t, i, v)
	return storage
}

// withContext returns the record with another context.
func (r *Record) withContext(ctx context.Context) *Record {
	if same(ctx, r.ctx) {
		return r
	}
	return r.succeeding(new(Record).Init(r.storage, nil), ctx)
}

// withErr returns the outcome with another error.
func (r *Record) withErr(err error) *Record {
	if same(err, r.err) {
		return r
	}
	outcome := new(Record).Init(r.storage, nil)
	outcome.err = err
	return outcome
}

// withResults returns an outcome of r's announcement, and panics if the results do not fit.
func (r *Record) withResults(t *Type, results []any) *Record {
	t.requireResults(len(results))
	if len(results) == 0 {
		return succeeded
	}
	outcome := r.storage.Outcome()
	for i, v := range results {
		i += len(t.context)
		outcome.set(t, i, t.conform(i, v))
	}
	return outcome
}

// same reports whether two values are surely one. Unlike ==, it cannot panic.
func same(a, b any) bool {
	if reflect.ValueOf(a).Kind() == reflect.Pointer {
		return a == b
	}
	t := reflect.TypeOf(a)
	return t != nil && t == reflect.TypeOf(b) && t.Size() == 0
}
