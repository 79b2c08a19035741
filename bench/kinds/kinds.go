// Package kinds has eight kinds of call, in their nearest Go forms, after the
// benchmark in the Ptolemy paper. Each comes unmodified, with an observer list
// under a lock, and with an event. Every callee adds one to a count, and the
// Go compiler inlines what it can.
package kinds

import (
	"sync"

	"github.com/ptolemygo/ptolemygo/bench/internal/harness"
)

// A Kind is a kind of call.
type Kind string

// The kinds of call. Go has no final methods and no classes.
const (
	Same         Kind = "same"          // a method of the same instance
	SameLocked   Kind = "same-locked"   // the same, under the instance's lock
	Final        Kind = "final"         // a method with a value receiver
	Static       Kind = "static"        // a function
	StaticLocked Kind = "static-locked" // a function, under a package's lock
	Other        Kind = "other"         // a method of another instance
	Abstract     Kind = "abstract"      // a method of an interface
	Foreign      Kind = "foreign"       // a method, from another package
)

// Kinds lists them.
var Kinds = []Kind{Same, SameLocked, Final, Static, StaticLocked, Other, Abstract, Foreign}

// Calls counts the calls of every callee.
var Calls int

var static sync.Mutex

// An incrementer is the abstract type.
type incrementer interface{ Inc() }

// Call is announced by every callee.
//
//ptolemy:event
type Call func()

// A Watcher runs after each call.
type Watcher struct{ harness.Tally }

// Called counts a call.
//
//ptolemy:after Call
func (w *Watcher) Called() { w.Runs++ }

// A Wrapper runs around each call.
type Wrapper struct{ harness.Tally }

//ptolemy:when Call
func (w *Wrapper) wrap(next func()) { w.Runs++; next() }
