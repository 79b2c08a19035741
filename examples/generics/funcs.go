//go:build ptolemy

package main

import (
	"context"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// call is announced around a function from T to T.
//
//ptolemy:event
type call[T any] func(ctx context.Context, x T) T

//ptolemy:announce call[T]
func f[T any](ctx context.Context, x T) T { return x }

//ptolemy:announce call[T]
func h[T any](ctx context.Context, x T) T { return f(ctx, x) }

// add is curried, and only its inner function announces.
func add(x int) func(context.Context, int) int {
	return func(ctx context.Context, y int) int {
		ptolemy.Announce[call[int]](ctx, y)
		{
			return x + y
		}
	}
}
