package service

import (
	"context"
	"encoding/json"
	"net/http"
)

// Plain is the handler with its announcements deleted.
type Plain struct{ Shop }

// ServeHTTP answers an order with its invoice.
func (s *Plain) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	ctx := r.Context()
	if err := s.serve(ctx, w, r); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
	}
}

func (s *Plain) serve(ctx context.Context, w http.ResponseWriter, r *http.Request) error {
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
	return s.respond(ctx, w, invoice{len(o.Items), total})
}

func (s *Plain) authorize(ctx context.Context, r *http.Request) error {
	if r.Header.Get("Authorization") != s.Token {
		return errDenied
	}
	return nil
}

func (s *Plain) decode(ctx context.Context, r *http.Request) (order, error) {
	var o order
	err := json.NewDecoder(r.Body).Decode(&o)
	return o, err
}

func (s *Plain) total(ctx context.Context, o order) (int, error) {
	total := 0
	for _, item := range o.Items {
		cents, err := s.price(ctx, item)
		if err != nil {
			return 0, err
		}
		total += cents
	}
	return total, nil
}

func (s *Plain) price(ctx context.Context, item string) (int, error) {
	cents, ok := s.Prices[item]
	if !ok {
		return 0, errUnknown
	}
	return cents, nil
}

func (s *Plain) respond(ctx context.Context, w http.ResponseWriter, in invoice) error {
	w.Header().Set("Content-Type", "application/json")
	return json.NewEncoder(w).Encode(in)
}
