package service

import (
	"context"

	"github.com/ptolemygo/ptolemygo/bench/internal/harness"
)

// Metrics counts every announcement after it has happened.
type Metrics struct{ harness.Tally }

//ptolemy:after Request || Stage || Lookup || Priced
func (m *Metrics) count() { m.Runs++ }

// A Tracer wraps every announcement that has a context.
type Tracer struct{ harness.Tally }

//ptolemy:when Request || Stage || Lookup
func (t *Tracer) span(ctx context.Context, next func(ctx context.Context)) {
	t.Runs++
	next(ctx)
}
