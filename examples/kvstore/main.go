// Kvstore is a key-value service on net/http and bbolt. Its core, the packages
// store and server, only announces. Tracing, logging, a cache, retries, an access
// check, an audit and a quota are plug-ins, which this package puts together.
//
// Admin requests need the bearer token in the variable KVSTORE_ADMIN_TOKEN.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/signal"
	"syscall"
	"time"

	"go.opentelemetry.io/otel/exporters/stdout/stdouttrace"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/trace"

	"github.com/ptolemygo/ptolemygo/examples/kvstore/plugin/access"
	"github.com/ptolemygo/ptolemygo/examples/kvstore/plugin/audit"
	"github.com/ptolemygo/ptolemygo/examples/kvstore/plugin/cache"
	"github.com/ptolemygo/ptolemygo/examples/kvstore/plugin/logging"
	"github.com/ptolemygo/ptolemygo/examples/kvstore/plugin/quota"
	"github.com/ptolemygo/ptolemygo/examples/kvstore/plugin/retry"
	"github.com/ptolemygo/ptolemygo/examples/kvstore/plugin/tracing"
	"github.com/ptolemygo/ptolemygo/examples/kvstore/server"
	"github.com/ptolemygo/ptolemygo/examples/kvstore/store"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

//go:generate go tool ptolemygo generate ./...

const (
	maxValue = 1 << 20
	timeout  = 5 * time.Second
)

func main() {
	addr := flag.String("addr", "127.0.0.1:8080", "listen on this `address`")
	path := flag.String("db", "kvstore.db", "keep the data in this `file`")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	listener, err := net.Listen("tcp", *addr)
	if err == nil {
		err = serve(ctx, listener, *path, os.Stderr, os.Stdout)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "kvstore:", err)
		os.Exit(1)
	}
}

// observers returns the plug-ins in the order to register them: innermost first.
func observers(log *slog.Logger, spans trace.TracerProvider, token string) []any {
	return []any{
		&access.Guard{Token: token},
		&logging.Requests{Log: log},
		&tracing.Spans{Tracer: spans.Tracer("kvstore")},
		&retry.Policy{Attempts: 3, Pause: 10 * time.Millisecond}, // each attempt has a span
		&cache.Cache{}, // and a hit has none
		&audit.Trail{Log: log},
	}
}

// serve runs the service on the database at path until ctx ends.
func serve(ctx context.Context, listener net.Listener, path string, logTo, spansTo io.Writer) error {
	db, err := store.Open(path)
	if err != nil {
		return err
	}
	defer db.Close()

	exporter, err := stdouttrace.New(stdouttrace.WithWriter(spansTo))
	if err != nil {
		return err
	}
	spans := sdktrace.NewTracerProvider(sdktrace.WithBatcher(exporter))
	defer spans.Shutdown(context.Background())
	log := slog.New(slog.NewTextHandler(logTo, nil))

	defer quota.Limit(db, maxValue).Deregister()
	for _, observer := range observers(log, spans, os.Getenv("KVSTORE_ADMIN_TOKEN")) {
		defer ptolemy.Register(observer).Deregister()
	}

	log.Info("listening", "addr", listener.Addr())
	srv := &http.Server{Handler: server.New(db, timeout), ReadTimeout: timeout, WriteTimeout: 2 * timeout}
	stopped := make(chan error, 1)
	context.AfterFunc(ctx, func() { stopped <- srv.Shutdown(context.Background()) })
	if err := srv.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return <-stopped
}
