package compat

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/ptolemygo/ptolemygo/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func TestCommittedCodeStillRuns(t *testing.T) {
	samples, _ := filepath.Glob("testdata/format*")
	if len(samples) == 0 {
		t.Fatal("no samples")
	}
	for _, sample := range samples {
		t.Run(filepath.Base(sample), func(t *testing.T) {
			m := testkit.NewModule(t)
			if err := os.CopyFS(m.Dir, os.DirFS(sample)); err != nil {
				t.Fatal(err)
			}
			want := m.Read("output.txt")
			if got := m.Run("go", "run", "."); got != want {
				t.Errorf("got\n%s\nwant\n%s", got, want)
			}
			// New code must also be able to use the events and observers of old code.
			mod, sum := testkit.GoMod("example.com/new")
			m.Write("new/go.mod", string(mod)+"\nrequire example.com/m v0.0.0\n\nreplace example.com/m => ..\n")
			m.Write("new/go.sum", string(sum))
			m.Write("new/main.go", newCode)
			if got := m.Run("ptolemygo", "run", "-C", "new", "."); got != "mine new\nloaded new 2\n" {
				t.Errorf("new code printed %q", got)
			}
		})
	}
}

const newCode = `package main

import (
	"context"
	"fmt"

	"example.com/m/observers"
	_ "example.com/m/store"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

type mine struct{ observers.Log }

func (*mine) Loading(key string) { fmt.Println("mine", key) }

//ptolemy:when store.Load
func (*mine) rename(next func(key string) error) error { return next("new") }

//ptolemy:announce store.Load
func load(ctx context.Context, key string, size int) (string, error) {
	return fmt.Sprint("loaded ", key, " ", size), nil
}

func main() {
	ptolemy.Register(&mine{})
	data, _ := load(context.Background(), "old", 2)
	fmt.Println(data)
}
`
