// Package derived has no directive and does not import the runtime, and still
// declares an observer.
package derived

import "example.com/m/base"

// Observer overrides a handler.
type Observer struct{ base.Observer }

// Exported doubles the result.
func (*Observer) Exported(n int, next func() int) int { return 2 * next() }
