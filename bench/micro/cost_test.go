package micro

import (
	"context"
	"os/exec"
	"strings"
	"testing"

	"github.com/ptolemygo/ptolemygo/bench/internal/harness"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// allocations fails the test unless each turn of a loop allocates so often,
// and runs the block and each observer once.
func allocations[O harness.Observer](t *testing.T, want int, loop func(*Counter, int), observers ...O) {
	t.Helper()
	const turns = 100
	c := new(Counter)
	harness.Want(t, "allocations", int(testing.AllocsPerRun(turns-1, func() { loop(c, 1) })), want)
	harness.Want(t, "runs of the block", c.value, turns)
	for _, o := range observers {
		harness.Want(t, "runs of a handler", o.Ran(), turns)
	}
}

func TestAllocations(t *testing.T) {
	t.Run("idle", func(t *testing.T) { allocations[watcher](t, 0, addEvents) })
	for _, c := range []struct {
		name      string
		want      int
		loop      func(*Counter, int)
		observers []harness.Observer
	}{
		{"before and after", 0, addEvents, []harness.Observer{new(early), new(watcherA), new(watcherA), new(watcherB)}},
		{"of a parent", 0, bumpEvents, []harness.Observer{new(early), new(watcherA), new(watcherA), new(watcherB)}},
		{"static pointcuts", 0, addEvents, []harness.Observer{new(either), new(inside)}},
		{"when", 0, incEvents, []harness.Observer{new(wrapperA), new(watcherA), new(wrapperB)}},
		{"when with locals", 1, addEvents, []harness.Observer{new(wrapperA), new(watcherA), new(wrapperB)}},
	} {
		t.Run(c.name, func(t *testing.T) {
			harness.Register(t, c.observers...)
			allocations(t, c.want, c.loop, c.observers...)
		})
	}
	t.Run("cflow", func(t *testing.T) {
		o := new(inRequest)
		harness.Register(t, o)
		allocations[watcher](t, 0, steps(t.Context()))
		InRequest(t.Context(), 3, func(ctx context.Context) { allocations(t, 0, steps(ctx), o) })
	})
	t.Run("For", func(t *testing.T) {
		o, subject := new(watcherA), new(Counter)
		defer ptolemy.Register(o, ptolemy.For(subject)).Deregister()
		allocations(t, 0, func(other *Counter, _ int) { other.Inc(); subject.Inc() }, o)
	})
}

func TestSetterIsInlinable(t *testing.T) {
	out, err := exec.Command("go", "build", "-gcflags=-m", ".").CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	if !strings.Contains(string(out), "can inline (*Counter).Set\n") {
		t.Error("the Go compiler cannot inline Counter.Set; go build -gcflags=-m=2 says why")
	}
}
