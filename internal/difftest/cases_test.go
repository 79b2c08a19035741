package difftest

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/txtar"
)

// driver runs the package cases, and counts the events that the observers of an archive see.
const driver = `package main

import (
	"sync"

	"example.com/m/cases"
)

var events sync.Map

func seen(event string) { events.Store(event, true) }

func count() (n int) {
	for range events.Range {
		n++
	}
	return n
}

func main() {
	defer observe()()
	cases.Run()
}
`

// testCases compares what an archive's program prints with what it prints when
// Announce does nothing. Its observers must see the given number of events.
func testCases(t *testing.T, name string, events int) {
	t.Parallel()
	archive := must(txtar.ParseFile(filepath.Join("testdata", name)))
	plain := newModule(t)
	for _, f := range archive.Files {
		if f.Name != "observers.go" {
			plain.Write(f.Name, strings.ReplaceAll(string(f.Data), runtimePath, "example.com/m/ptolemy"))
		}
	}
	plain.Write("ptolemy/ptolemy.go", "package ptolemy\n\nfunc Announce[E any](...any) {}\n")
	plain.Write("main.go", "package main\n\nimport \"example.com/m/cases\"\n\nfunc main() { cases.Run() }\n")
	want := plain.Run("go", "run", ".")

	m := newModule(t)
	m.Extract(archive)
	m.Write("main.go", driver)
	m.Run("ptolemygo", "build", "-o", "program.exe", ".")
	for _, mode := range []string{"none", "when", "hooks"} {
		m.Env = append(m.Env, "HANDLERS="+mode)
		want := want
		if mode != "none" {
			want += fmt.Sprintln("events:", events)
		}
		if diff := cmp.Diff(want, m.Run(filepath.Join(m.Dir, "program.exe"))); diff != "" {
			t.Errorf("with handlers %s (-want +got):\n%s", mode, diff)
		}
	}
}

func TestCalls(t *testing.T) { testCases(t, "calls.txtar", 5) }

func TestCorners(t *testing.T) { testCases(t, "corners.txtar", 6) }
