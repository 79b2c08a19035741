//go:build ptolemy

package service

import (
	"context"
	"encoding/json"
	"net/http"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// Announced is the handler with announcements.
type Announced struct{ Shop }

// ServeHTTP answers an order with its invoice.
func (s *Announced) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	ctx := r.Context()
	ptolemy.Announce[Request](ctx, r)
	{
		if err := s.serve(ctx, w, r); err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
		}
	}
}

func (s *Announced) serve(ctx context.Context, w http.ResponseWriter, r *http.Request) error {
	if err := s.authorize(ctx, r); err != nil {
		return err
	}
	o, err := s.decode(ctx, r)
	if err != nil {
		return err
	}
	total, err := s.total(ctx, o)
	if err != nil {
		return err
	}
	ptolemy.Announce[Priced](total)
	return s.respond(ctx, w, invoice{len(o.Items), total})
}

func (s *Announced) authorize(ctx context.Context, r *http.Request) error {
	ptolemy.Announce[Stage](ctx, "authorize")
	{
		if r.Header.Get("Authorization") != s.Token {
			return errDenied
		}
		return nil
	}
}

func (s *Announced) decode(ctx context.Context, r *http.Request) (order, error) {
	ptolemy.Announce[Stage](ctx, "decode")
	{
		var o order
		err := json.NewDecoder(r.Body).Decode(&o)
		return o, err
	}
}

func (s *Announced) total(ctx context.Context, o order) (int, error) {
	total := 0
	ptolemy.Announce[Stage](ctx, "total")
	{
		for _, item := range o.Items {
			cents, err := s.price(ctx, item)
			if err != nil {
				return 0, err
			}
			total += cents
		}
	}
	return total, nil
}

func (s *Announced) price(ctx context.Context, item string) (int, error) {
	ptolemy.Announce[Lookup](ctx, item)
	{
		cents, ok := s.Prices[item]
		if !ok {
			return 0, errUnknown
		}
		return cents, nil
	}
}

func (s *Announced) respond(ctx context.Context, w http.ResponseWriter, in invoice) error {
	ptolemy.Announce[Stage](ctx, "respond")
	{
		w.Header().Set("Content-Type", "application/json")
		return json.NewEncoder(w).Encode(in)
	}
}
