//go:build ptolemy

package main

import "context"

// A label names points in a program. Only those who hold it can ask for them.
type label struct{ name string }

// point is announced around a computation that is marked with a label.
//
//ptolemy:event replace(x)
type point func(ctx context.Context, l *label, x int) int

// mark computes body(x) under the label.
//
//ptolemy:announce point
func (l *label) mark(ctx context.Context, x int, body func(context.Context, int) int) int {
	return body(ctx, x)
}

// pass sends x through the label.
func (l *label) pass(ctx context.Context, x int) int {
	return l.mark(ctx, x, func(_ context.Context, x int) int { return x })
}
