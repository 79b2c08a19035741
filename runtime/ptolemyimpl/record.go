package ptolemyimpl

import (
	"context"

	"github.com/ptolemygo/ptolemygo/runtime/internal/engine"
)

// A record is the typed storage of an announcement's values.
type record[V, R tuple] struct {
	engine.Record
	vars    V
	results R
}

// newRecord returns a record that has only a tuple of variables.
func newRecord[V, R tuple](v V) *record[V, R] {
	r := &record[V, R]{vars: v}
	r.Init(r, nil)
	return r
}

// locate returns the tuple that has a value, and its place there.
func (r *record[V, R]) locate(t *engine.Type, i int) (fields, int) {
	place, isResult := t.Packed(i)
	if isResult {
		return any(&r.results).(fields), place
	}
	return any(&r.vars).(fields), place
}

func (r *record[V, R]) Value(t *engine.Type, i int) any { return valueAt(r.locate(t, i)) }

func (r *record[V, R]) Pointer(t *engine.Type, i int) any { return pointerAt(r.locate(t, i)) }

func (r *record[V, R]) Set(t *engine.Type, i int, v any) {
	tuple, place := r.locate(t, i)
	setAt(tuple, place, v)
}

func (r *record[V, R]) Copy(bool) *engine.Record { return &newRecord[V, R](r.vars).Record }

func (r *record[V, R]) Outcome() *engine.Record { return r.Copy(false) }

// Links that do not wrap are given their block, so these two are never called.
func (r *record[V, R]) Proceed(context.Context) *engine.Record { panic(noProceeding) }
func (r *record[V, R]) ProceedBoxed(context.Context) Values    { panic(noProceeding) }

const noProceeding = "ptolemy: nothing to proceed to"

// keep makes r the outcome of a run.
func (r *record[V, R]) keep(results R, err error) *engine.Record {
	r.results = results
	r.SetErr(err)
	return &r.Record
}

func (r *record[V, R]) typedResults() R { return r.results }

// unpack returns the results of an outcome, which is usually r itself.
func (r *record[V, R]) unpack(outcome *engine.Record) (results R, err error) {
	if outcome == &r.Record {
		return r.results, outcome.Err()
	}
	if typed, ok := outcome.Storage().(interface{ typedResults() R }); ok {
		results = typed.typedResults()
	}
	return results, outcome.Err()
}
