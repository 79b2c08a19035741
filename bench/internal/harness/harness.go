// Package harness is what the benchmarks share.
package harness

import (
	"testing"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// Counts are the numbers of handlers that the benchmarks try.
var Counts = []int{0, 1, 2, 5, 10, 20, 30}

// A Tally counts the runs of a handler. Observers embed one.
type Tally struct{ Runs int }

// Ran returns the count.
func (t *Tally) Ran() int { return t.Runs }

// An Observer knows how often its handler has run.
type Observer interface{ Ran() int }

// Register puts observers in force until the benchmark or test ends.
func Register[O any](tb testing.TB, observers ...O) {
	for _, o := range observers {
		tb.Cleanup(ptolemy.Register(o).Deregister)
	}
}

// Measure times loop, which must make n announcements, and then fails the
// benchmark unless each observer ran n times.
func Measure[O Observer](b *testing.B, loop func(n int), observers ...O) {
	b.Helper()
	b.ReportAllocs()
	b.ResetTimer()
	loop(b.N)
	b.StopTimer()
	for _, o := range observers {
		Want(b, "runs of a handler", o.Ran(), b.N)
	}
}

// Want fails the benchmark or test if a count is wrong.
func Want(tb testing.TB, what string, got, want int) {
	tb.Helper()
	if got != want {
		tb.Fatalf("%s: got %d, want %d", what, got, want)
	}
}
