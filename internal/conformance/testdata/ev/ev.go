// Package ev declares the events that most of the suite announces.
package ev

import "context"

// Step has no context and no results.
//
//ptolemy:event
type Step func()

// Inner is a second such event, for nested blocks.
//
//ptolemy:event
type Inner func()

// Show has a variable that takes anything.
//
//ptolemy:event
type Show func(v any)

// Try has only an error.
//
//ptolemy:event
type Try func() error

// Calc has a result and a replaceable variable.
//
//ptolemy:event replace(n)
type Calc func(n int) (out int)

// Load has some of everything.
//
//ptolemy:event replace(key)
type Load func(ctx context.Context, key string, size int) (data string, err error)

// Work has only a context.
//
//ptolemy:event
type Work func(ctx context.Context)
