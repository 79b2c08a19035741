// Package toolchain measures the compiler itself on synthetic modules: its time
// and memory, and what it adds to source and binaries. It writes results in
// Go's benchmark format.
package toolchain

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

// A Bench has what the measurements need. All its paths are absolute.
type Bench struct {
	Checkout  string // of ptolemygo
	Ptolemygo string // the command
	BareLoad  string // the command in internal/bareload
	Scratch   string // a directory for modules
	Results   io.Writer
}

// A module is the files of a synthetic module, by their paths.
type module map[string]string

// write puts a module in a fresh directory, and returns that.
func (b Bench) write(name string, files module) (string, error) {
	dir := filepath.Join(b.Scratch, name)
	if err := os.RemoveAll(dir); err != nil {
		return "", err
	}
	files["go.mod"] = fmt.Sprintf("module example.com/m\n\ngo 1.26.0\n\nrequire %s v0.0.0\n\nreplace %[1]s => %q\n",
		"github.com/ptolemygo/ptolemygo", b.Checkout)
	for path, content := range files {
		path = filepath.Join(dir, path)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return "", err
		}
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			return "", err
		}
	}
	return dir, nil
}

// run runs a command to its end.
func run(dir string, args ...string) (*os.ProcessState, error) {
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("%v in %s: %w\n%s", args, dir, err, out)
	}
	return cmd.ProcessState, nil
}

// Commands times generate and build on a module with so many files, each in
// turn with its baseline. The build cache is warm and nothing has changed.
func (b Bench) Commands(files, rounds int) error {
	dir, err := b.write(fmt.Sprint("files", files), project(files))
	if err != nil {
		return err
	}
	commands := []struct {
		name, impl string
		args       []string
	}{
		{"Generate", "ptolemygo", []string{b.Ptolemygo, "generate", "./..."}},
		{"Generate", "load", []string{b.BareLoad}},
		{"Build", "ptolemygo", []string{b.Ptolemygo, "build", "-o", "overlay.exe", "."}},
		{"Build", "go", []string{"go", "build", "-o", "plain.exe", "."}},
	}
	// The first round writes the generated files, and the second sees them.
	const warmUp = 2
	for round := range warmUp + rounds {
		for _, c := range commands {
			start := time.Now()
			state, err := run(dir, c.args...)
			if err != nil {
				return err
			}
			if round >= warmUp {
				fmt.Fprintf(b.Results, "Benchmark%s/files=%d/impl=%s 1 %d ns/op %d peak-B\n",
					c.name, files, c.impl, time.Since(start), peakMemory(state))
			}
		}
	}
	// Each program fails unless its handlers ran.
	if _, err := run(dir, filepath.Join(dir, "overlay.exe")); err != nil {
		return err
	}
	_, err = run(dir, filepath.Join(dir, "plain.exe"))
	return err
}
