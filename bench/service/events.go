// Package service is a small HTTP handler that prices an order. A request
// makes ten announcements. [Plain] is the same handler without them.
package service

import (
	"context"
	"net/http"
)

// Request is announced around each request.
//
//ptolemy:event
type Request func(ctx context.Context, r *http.Request)

// Stage is announced around each of the four stages of a request.
//
//ptolemy:event
type Stage func(ctx context.Context, name string) error

// Lookup is announced around each search for a price.
//
//ptolemy:event
type Lookup func(ctx context.Context, item string) (cents int, err error)

// Priced is announced once an order has its total.
//
//ptolemy:event
type Priced func(cents int)
