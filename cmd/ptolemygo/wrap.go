package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"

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
