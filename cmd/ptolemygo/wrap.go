package main

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/ptolemygo/ptolemygo/compiler"
	"github.com/ptolemygo/ptolemygo/internal/gocmd"
)

func wrapCommands() (list []*command) {
	for _, verb := range []string{"build", "run", "test", "vet", "install"} {
		list = append(list, &command{
			name: verb, usage: "[arguments of go " + verb + "]", summary: "compile in memory, then go " + verb,
			help: fmt.Sprintf(`This is go %s on compiled code. It takes the same arguments, which
"go help %[1]s" explains, and passes on the exit status. No file needs the
ptolemy tag, generated files are ignored, and the tree is not touched.
Implicit announcements (//ptolemy:at) take effect.`, verb),
			run: runWrapped,
		})
	}
	return list
}

// A job is a request for an overlay. It is kept as JSON: as the key of the
// cache, and for the coverage hook to repeat.
type job struct {
	Dir        string
	BuildFlags []string
	Target     compiler.Target
	// Replace is the user's own overlay, with absolute paths.
	Replace map[string]string
}

// goEnv is the settings of go that bear on a job's result.
type goEnv struct {
	GOCACHE, GOFLAGS, GOMOD, GOWORK, GOROOT, GOVERSION, GOMODCACHE string
	GOOS, GOARCH, GOEXPERIMENT, GOAMD64, GOARM, GOARM64, GOFIPS140 string
	CGO_ENABLED                                                    string
}

func readGoEnv() (env goEnv, err error) {
	var names []string
	for field := range reflect.TypeFor[goEnv]().Fields() {
		names = append(names, field.Name)
	}
	out, err := exec.Command("go", append([]string{"env", "-json"}, names...)...).Output()
	if err != nil {
		return env, err
	}
	return env, json.Unmarshal(out, &env)
}

func runWrapped(c *command, args []string) error {
	line := gocmd.Parse(c.name, args)
	for _, name := range []string{"h", "help"} {
		// After a package, it asks a test for its own help.
		if _, asked := line.Flag(name); asked && len(line.Packages) == 0 {
			c.printHelp(c.flags())
			return nil
		}
	}
	// Go's overlay works by name, and through a symbolic link a directory has
	// two. Moving here, in go's place, makes both of us use the same one.
	if chdir, rest, ok := gocmd.CutChdir(args); ok && os.Chdir(chdir) == nil {
		args, line = rest, gocmd.Parse(c.name, rest)
	}
	dir, err := os.Getwd()
	if err != nil {
		return err
	}
	env, err := readGoEnv()
	if _, stuck := line.Flag("C"); stuck || err != nil || line.NamesVersion() {
		// Go explains its own trouble, and pkg@version has no main module.
		return gocmd.Exec("go", append([]string{c.name}, args...)...)
	}
	line.SetDefaults(env.GOFLAGS)

	j, flags, err := newJob(line, dir)
	if err != nil {
		return err
	}
	o, err := cachedOverlay(j, env)
	if err != nil {
		return err
	}
	if len(o.Sources) > 0 || len(o.Replace) > len(j.Replace) {
		flags = append(flags, "-overlay="+o.path)
		if wantsCoverage(line) {
			hook, err := coverHook(line, o)
			if err != nil {
				return err
			}
			flags = append(flags, "-toolexec="+hook)
		}
	}
	if tool, _ := line.Flag("vettool"); line.Verb == "vet" && hasAnalyzer(tool) {
		flags = append(flags, "-"+noTagFlag)
	}
	return gocmd.Exec("go", line.Args(flags, packageArgs(line, o))...)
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

// packageArgs returns go's package arguments. Where those are files, the ones
// generated from them must be named too.
func packageArgs(line *gocmd.Line, o *overlay) []string {
	if !line.NamesFiles() {
		return line.Packages
	}
	named := slices.DeleteFunc(slices.Clone(line.Packages), func(name string) bool {
		path := o.Job.abs(name)
		to, replaced := o.Replace[path]
		return replaced && (to == "" || o.isAdded(path))
	})
	var added []string
	for _, path := range slices.Sorted(maps.Keys(o.Sources)) {
		if o.isAdded(path) && slices.ContainsFunc(named, func(name string) bool { return o.Job.abs(name) == o.Sources[path] }) {
			added = append(added, filepath.Join(filepath.Dir(line.Packages[0]), filepath.Base(path)))
		}
	}
	// Go initialises named files in the order given, so ours go first; unless
	// it is about to name the program after the first.
	if _, hasOutput := line.Flag("o"); !hasOutput && (line.Verb == "build" || line.Verb == "install") {
		return append(named, added...)
	}
	return append(added, named...)
}
