// Package tracing makes an OpenTelemetry span of every announcement.
package tracing

import (
	"context"

	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/trace"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// Spans is an observer that starts spans with its Tracer.
type Spans struct{ Tracer trace.Tracer }

// span names no event: it applies to all that have a ctx and can fail. The block
// runs with the context that it gives next, so spans begun there are children.
//
//ptolemy:when any
func (s *Spans) span(ctx context.Context, jp ptolemy.JoinPoint, next func(ctx context.Context) error) error {
	ctx, span := s.Tracer.Start(ctx, jp.Event())
	defer span.End()
	err := next(ctx)
	if err != nil {
		span.SetStatus(codes.Error, err.Error())
	}
	return err
}
