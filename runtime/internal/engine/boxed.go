package engine

import (
	"context"
	"slices"
	"sync/atomic"
)

// boxed is the storage for an event that has no typed one.
type boxed struct {
	Record
	typ              *Type
	variables, given []any
	next             Next
	claimed          atomic.Bool // a run has taken it for its results
}

// boxedRecord returns a record of values that are already boxed. Next may be nil.
func (t *Type) boxedRecord(variables []any, next Next) *Record {
	b := &boxed{typ: t, variables: variables, next: next}
	if t.carrier >= 0 {
		b.ctx, _ = variables[t.carrier].(context.Context)
	}
	return b.Init(b, b.ctx)
}

func (b *boxed) Value(_ *Type, i int) any {
	if i < len(b.variables) {
		return b.variables[i]
	}
	return b.given[i-len(b.variables)]
}

func (b *boxed) Pointer(*Type, int) any { return nil }

func (b *boxed) Set(_ *Type, i int, v any) {
	if i < len(b.variables) {
		b.variables = slices.Clone(b.variables)
		b.variables[i] = v
		return
	}
	b.given[i-len(b.variables)] = v
}

func (b *boxed) Copy(proceeds bool) *Record {
	if !proceeds {
		return b.typ.boxedRecord(b.variables, nil)
	}
	return b.typ.boxedRecord(b.variables, b.next)
}

// claim returns a record for the results of a run, which are in given.
func (b *boxed) claim(given []any) *boxed {
	if b.claimed.Swap(true) {
		b = b.Copy(false).storage.(*boxed)
	}
	b.given = given
	return b
}

func (b *boxed) Outcome() *Record { return &b.claim(make([]any, len(b.typ.results))).Record }

func (b *boxed) ProceedBoxed(ctx context.Context) []any { return b.next(b.variablesWith(ctx)) }

func (b *boxed) Proceed(ctx context.Context) *Record {
	return b.keep(b.ProceedBoxed(ctx))
}

func (b *boxed) variablesWith(ctx context.Context) []any {
	if b.typ.carrier < 0 || same(ctx, b.variables[b.typ.carrier]) {
		return b.variables
	}
	variables := slices.Clone(b.variables)
	variables[b.typ.carrier] = ctx
	return variables
}

// keep returns the outcome that has the given results.
func (b *boxed) keep(results []any) *Record {
	b = b.claim(results)
	if b.typ.endsInError() {
		b.err, _ = results[len(results)-1].(error)
	}
	return &b.Record
}

// finishBoxed is results for the end of a chain. It may complete the record's own slice, and return that.
func (r *Record) finishBoxed(t *Type) []any {
	b, ok := r.storage.(*boxed)
	if !ok || r != &b.Record {
		return r.results(t)
	}
	if t.endsInError() {
		b.given[len(b.given)-1] = r.err // the record has that, and not its storage
	}
	return b.given
}
