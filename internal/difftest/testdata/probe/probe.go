// Package probe chooses a test binary's handlers, and counts their calls.
package probe

import (
	"fmt"
	"os"
	"sync/atomic"
	"testing"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// The calls so far of each kind of handler.
var Whens, Befores, Afters atomic.Int64

// Main runs the tests with the handlers that $HANDLERS names.
func Main(m *testing.M, wrap, hooks any) {
	mode := os.Getenv("HANDLERS")
	switch mode {
	case "when":
		ptolemy.Register(wrap)
	case "hooks":
		ptolemy.Register(hooks)
	}
	m.Run()
	fmt.Printf("handled: when %d, before %d, after %d\n", Whens.Load(), Befores.Load(), Afters.Load())
}
