// Package logging logs requests with log/slog.
package logging

import (
	"context"
	"log/slog"
	"net/http"
	"time"

	_ "github.com/ptolemygo/ptolemygo/examples/kvstore/server" // for the directive
)

// Requests is an observer that writes one record to Log for each request.
type Requests struct{ Log *slog.Logger }

//ptolemy:when server.Request
func (l *Requests) log(ctx context.Context, r *http.Request, next func() error) error {
	start := time.Now()
	err := next()
	log := l.Log.With("method", r.Method, "path", r.URL.Path, "took", time.Since(start))
	if err != nil {
		log.WarnContext(ctx, "request", "err", err)
	} else {
		log.InfoContext(ctx, "request")
	}
	return err
}
