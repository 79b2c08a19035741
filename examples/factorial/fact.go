//go:build ptolemy

package main

import "context"

// factCall is announced around every call of fact.
//
//ptolemy:event replace(n)
type factCall func(ctx context.Context, n int) int

// fooCall is announced around every call of foo.
//
//ptolemy:event
type fooCall func(ctx context.Context, n int) int

//ptolemy:announce factCall
func fact(ctx context.Context, n int) int {
	if n == 0 {
		return 1
	}
	return n * fact(ctx, n-1)
}

//ptolemy:announce fooCall
func foo(ctx context.Context, n int) int {
	return fact(ctx, n)
}
