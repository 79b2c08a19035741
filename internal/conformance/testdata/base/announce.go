//go:build ptolemy

package base

import "example.com/m/base/internal/secret"

//ptolemy:announce Secretive
func add(h hidden, c secret.Counter, n int) (hidden, error) { return hidden{h.N + c.N + n}, nil }

// Add announces Secretive, and returns n+3.
func Add(n int) int {
	h, _ := add(hidden{1}, secret.Counter{N: 2}, n)
	return h.N
}

// Quiet has no results, so that other packages can announce it.
//
//ptolemy:event
type Quiet func(h hidden, c secret.Counter)
