//go:build ptolemy

// Tracing watches calls of os.Open, which announces nothing itself. A lexically
// scoped tracer sees the calls written in its block, whenever they run; a
// dynamically scoped one sees those made while its block runs, wherever written.
//
// The case is from AspectScheme (Dutchyn, Tucker and Krishnamurthi, 2006).
//
// Its announcements are implicit, so run it with "ptolemygo run".
package main

import (
	"fmt"
	"os"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// open is announced around this program's calls of os.Open.
//
//ptolemy:event
//ptolemy:at call("os.Open") && within("github.com/ptolemygo/ptolemygo/examples/tracing")
type open func(name string) (*os.File, error)

type tracer struct{}

//ptolemy:before open
func (tracer) trace(name string) { fmt.Println("  open", name) }

// discard closes a file, if there is one. The files need not exist to be traced.
func discard(f *os.File, err error) {
	if err == nil {
		f.Close()
	}
}

func helper() { discard(os.Open("in-helper")) }

func lexical() (later func()) {
	ptolemy.Scope(tracer{})
	{
		discard(os.Open("in-block"))
		helper()
		return func() { discard(os.Open("in-closure")) }
	}
}

// dynamic registers for as long as it runs, because os.Open takes no context. For
// an event that has one, ptolemy.With also keeps other goroutines out.
func dynamic() (later func()) {
	defer ptolemy.Register(tracer{}).Deregister()
	discard(os.Open("in-block"))
	helper()
	return func() { discard(os.Open("in-closure")) }
}

func main() {
	fmt.Println("lexical")
	later := lexical()
	later()

	fmt.Println("dynamic")
	later = dynamic()
	later()
}
