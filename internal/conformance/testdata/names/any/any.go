// Package any has the name of a predeclared type.
package any

// Any is a message.
type Any struct{ N int }
