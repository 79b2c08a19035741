// Package rt is the world of the random functions: it decides their branches,
// keeps what they let escape, and records all that they do.
package rt

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

var (
	trace    strings.Builder
	random   *rand.Rand
	fuel     int
	pointers []*int
	closures []func()

	// Heard says which events have a handler that reports their context.
	Heard [64]bool
)

// Run calls a function and then what it left behind, and returns the record.
func Run(seed uint64, f func()) string {
	trace.Reset()
	random, fuel, pointers, closures = rand.New(rand.NewPCG(seed, 1)), 12, nil, nil
	for _, step := range []func(){f, Fire, Fire} {
		func() {
			defer func() { Log(0, recover()) }()
			step()
		}()
	}
	return trace.String()
}

// Log records values at a numbered place.
func Log(place int, values ...any) { fmt.Fprint(&trace, place, values, " ") }

// Saw records an event's context, if a handler would.
func Saw(event int, context ...any) {
	if Heard[event] {
		Log(-event, context...)
	}
}

// Next returns a small number, and records that.
func Next() int {
	n := random.IntN(3)
	Log(0, n)
	return n
}

// Pair returns two numbers.
func Pair() (int, int) { return Next(), Next() }

// Flip decides a branch.
func Flip() bool { return random.IntN(5) < 2 }

// More decides a loop, and ends them all in time.
func More() bool {
	fuel--
	return fuel > 0 && random.IntN(4) > 0
}

// Err returns an error for an odd number, and otherwise nil.
func Err(n int) error {
	if n%2 == 0 {
		return nil
	}
	return fmt.Errorf("%d", n)
}

// Code returns a number that stands for an error.
func Code(err error) int { return len(fmt.Sprint(err)) }

// Both returns the results of a function that can fail.
func Both(n int) (int, error) { return n, Err(n) }

// Keep keeps a pointer for [Fire].
func Keep(p *int) { pointers = append(pointers, p) }

// Later keeps a function for [Fire].
func Later(f func()) { closures = append(closures, f) }

// Fire reads and changes the kept variables, and calls the kept functions.
func Fire() {
	for _, p := range pointers {
		Log(0, *p)
		*p += 100
	}
	calls := closures
	closures = nil
	for _, f := range calls[:min(len(calls), 4)] {
		f()
	}
	closures = calls
}

// Ready returns a channel that holds n.
func Ready(n int) chan int {
	c := make(chan int, 1)
	c <- n
	return c
}

// Seq yields two numbers, and records how it ends.
func Seq(yield func(int) bool) { Log(0, yield(1) && yield(2)) }

// A Box has a method that takes its address unseen.
type Box struct{ N int }

// Keep keeps the box's number for [Fire].
func (b *Box) Keep() { Keep(&b.N) }

type hidden struct{ N int }

// Hidden returns a value whose type its caller cannot write.
func Hidden(n int) hidden { return hidden{n} }
