package service

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/ptolemygo/ptolemygo/bench/internal/harness"
)

var shop = Shop{Token: "secret", Prices: map[string]int{"tea": 250, "cake": 400, "soup": 650, "bread": 120}}

// serve times requests, in process, and checks each answer.
func serve(b *testing.B, h http.Handler) {
	const order, invoice = `{"items":["tea","cake","soup","bread"]}`, `{"items":4,"cents":1420}` + "\n"
	body := strings.NewReader(order)
	r := httptest.NewRequest(http.MethodPost, "/orders", body)
	r.Header.Set("Authorization", shop.Token)
	b.ReportAllocs()
	b.ResetTimer()
	for range b.N {
		body.Reset(order)
		w := httptest.NewRecorder()
		h.ServeHTTP(w, r)
		if got := w.Body.String(); got != invoice {
			b.Fatalf("got %q, want %q", got, invoice)
		}
	}
}

func BenchmarkService(b *testing.B) {
	b.Run("impl=plain", func(b *testing.B) { serve(b, &Plain{shop}) })
	b.Run("impl=idle", func(b *testing.B) { serve(b, &Announced{shop}) })
	b.Run("impl=counted", func(b *testing.B) {
		m := new(Metrics)
		harness.Register(b, m)
		serve(b, &Announced{shop})
		harness.Want(b, "announcements", m.Runs, 10*b.N)
	})
	b.Run("impl=wrapped", func(b *testing.B) {
		m, t := new(Metrics), new(Tracer)
		harness.Register[harness.Observer](b, m, t)
		serve(b, &Announced{shop})
		harness.Want(b, "announcements", m.Runs, 10*b.N)
		harness.Want(b, "spans", t.Runs, 9*b.N)
	})
}
