// Package secret has a type that only package base can name.
package secret

// Counter counts.
type Counter struct{ N int }
