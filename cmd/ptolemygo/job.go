package main

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ptolemygo/ptolemygo/compiler"
	"github.com/ptolemygo/ptolemygo/internal/gocmd"
)

// A job is a request for an overlay. It is kept as JSON: as the key of the
// cache, and for the coverage hook to repeat.
type job struct {
	Dir        string
	BuildFlags []string
	Target     compiler.Target
	// Replace is the user's own overlay, with absolute paths.
	Replace map[string]string
}

// newJob returns the job for a command line, and the flags that go must be
// given in place of the user's.
func newJob(line *gocmd.Line, dir string) (j *job, flags []string, err error) {
	j = &job{Dir: dir, Target: compiler.Target{
		Patterns: slices.Clone(line.Packages),
		Tests:    line.Verb == "test" || line.Verb == "vet",
		Analysis: line.Verb == "vet",
	}}
	if !line.NamesFiles() {
		if len(line.Packages) == 0 {
			j.Target.Patterns = []string{"."}
		}
		j.Target.Patterns = append(j.Target.Patterns, line.Doubtful...)
		if covered, _ := line.Flag("coverpkg"); covered != "" {
			j.Target.Patterns = append(j.Target.Patterns, strings.Split(covered, ",")...)
		}
	}
	// These select files and modules, or let the compiler share go's build of the dependencies.
	for _, name := range []string{"mod", "modfile", "overlay", "race", "msan", "asan", "trimpath"} {
		if value, ok := line.Flag(name); ok && value != "" {
			j.BuildFlags = append(j.BuildFlags, "-"+name+"="+value)
		}
	}
	// The ptolemy tag selects uncompiled files, which only vet should see.
	value, given := line.Flag("tags")
	tags := strings.FieldsFunc(value, func(r rune) bool { return r == ',' || r == ' ' })
	kept := slices.DeleteFunc(slices.Clone(tags), func(tag string) bool { return tag == "ptolemy" })
	if given {
		j.BuildFlags = append(j.BuildFlags, "-tags="+strings.Join(kept, ","))
	}
	if j.Target.Analysis {
		kept = append(kept, "ptolemy")
	}
	if !slices.Equal(kept, tags) {
		flags = []string{"-tags=" + strings.Join(kept, ",")}
	}
	if path, _ := line.Flag("overlay"); path != "" {
		j.Replace, err = j.readOverlay(path)
	}
	return j, flags, err
}

func (j *job) abs(path string) string {
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(j.Dir, path)
}

func (j *job) readOverlay(path string) (map[string]string, error) {
	data, err := os.ReadFile(j.abs(path))
	if err != nil {
		return nil, fmt.Errorf("reading overlay: %w", err)
	}
	var overlay struct{ Replace map[string]string }
	if err := json.Unmarshal(data, &overlay); err != nil {
		return nil, fmt.Errorf("reading overlay %s: %w", path, err)
	}
	replace := map[string]string{}
	for from, to := range overlay.Replace {
		replace[filepath.Clean(j.abs(from))] = j.abs(to)
	}
	return replace, nil
}

// compile runs the job, with some files replaced on top of the user's overlay.
// It prints the errors in the source.
func (j *job) compile(replaced map[string][]byte) (*compiler.Result, error) {
	cfg := compiler.Config{Dir: j.Dir, BuildFlags: j.BuildFlags, Overlay: map[string][]byte{}}
	for from, to := range j.Replace {
		if cfg.Overlay[from] = nil; to != "" {
			content, err := os.ReadFile(to)
			if err != nil {
				return nil, fmt.Errorf("reading overlay: %w", err)
			}
			cfg.Overlay[from] = content
		}
	}
	maps.Copy(cfg.Overlay, replaced)
	var stop func()
	cfg.Progress, stop = startProgress()
	result, err := compiler.Overlay(context.Background(), cfg, j.Target)
	if stop(); err != nil {
		return nil, err
	}
	if printDiagnostics(result.Diagnostics); len(result.Diagnostics) > 0 {
		return nil, errSource
	}
	return result, nil
}
