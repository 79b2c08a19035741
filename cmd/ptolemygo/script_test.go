package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/ptolemygo/ptolemygo/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// TestScripts runs testdata/script. Each script starts in the module
// example.com/m, unless it brings a go.mod or go.work, and has two more commands:
//
//	module dir path      makes dir a module that depends on this checkout
//	exits n cmd args...  runs a program, and requires the exit status n
func TestScripts(t *testing.T) {
	out, err := exec.Command("go", "env", "GOCACHE", "GOMODCACHE", "GOFLAGS", "GOROOT").Output()
	if err != nil {
		t.Fatal(err)
	}
	settings := strings.Split(string(out), "\n")
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			path := []string{filepath.Dir(testkit.Tool()), filepath.Join(settings[3], "bin"), env.Getenv("PATH")}
			env.Vars = append(env.Vars,
				"PATH="+strings.Join(path, string(filepath.ListSeparator)),
				"GOCACHE="+settings[0], "GOMODCACHE="+settings[1], "GOFLAGS="+settings[2],
				"GOPROXY=off", "GOTOOLCHAIN=local", "ROOT="+testkit.Root(), "PTOLEMYGO="+testkit.Tool())
			for _, name := range []string{"go.mod", "go.work"} {
				if _, err := os.Stat(filepath.Join(env.WorkDir, name)); err == nil {
					return nil
				}
			}
			return writeModule(env.WorkDir, "example.com/m")
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"module": func(ts *testscript.TestScript, _ bool, args []string) {
				ts.Check(writeModule(ts.MkAbs(args[0]), args[1]))
			},
			"exits": exits,
		},
	})
}

func writeModule(dir, path string) error {
	mod, sum := testkit.GoMod(path)
	return errors.Join(
		os.MkdirAll(dir, 0o777),
		os.WriteFile(filepath.Join(dir, "go.mod"), mod, 0o666),
		os.WriteFile(filepath.Join(dir, "go.sum"), sum, 0o666))
}

func exits(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		exit, ok := errors.AsType[*exec.ExitError](err)
		if !ok {
			ts.Fatalf("%v", err)
		}
		got = exit.ExitCode()
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}
