// Package audit logs the changes that admin requests make.
package audit

import (
	"context"
	"log/slog"
	"net/http"

	_ "github.com/ptolemygo/ptolemygo/examples/kvstore/server" // for the directive
	_ "github.com/ptolemygo/ptolemygo/examples/kvstore/store"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// A Trail is an observer that writes one record to Log for each such change.
type Trail struct{ Log *slog.Logger }

// record gets key and err from the change, and r from the request above it. The
// same change under an ordinary request does not match.
//
//ptolemy:after store.Change && cflow(server.Admin)
func (t *Trail) record(ctx context.Context, jp ptolemy.JoinPoint, key string, r *http.Request, err error) {
	t.Log.InfoContext(ctx, "audit", "event", jp.Event(), "key", key, "request", r.URL.Path, "ok", err == nil)
}
