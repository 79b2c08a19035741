package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/ptolemygo/ptolemygo/internal/gocmd"
)

// For coverage, go instruments the files on disk and ignores their overlay. So
// go is told to run its tools through this program, which lets the cover tool
// instrument the user's source and then compiles that. Both copies of a block
// get the same counters, and generated code gets none: the profile is exactly
// that of the source.

// hookArg is the first argument when go runs this program for -toolexec.
const hookArg = "-cover-hook"

func wantsCoverage(line *gocmd.Line) bool {
	return line.Verb != "vet" && slices.ContainsFunc([]string{"cover", "covermode", "coverpkg", "coverprofile"}, func(name string) bool {
		value, given := line.Flag(name)
		return given && value != "false"
	})
}

// coverHook returns the value for -toolexec. The user's own comes after ours.
func coverHook(line *gocmd.Line, o *overlay) (string, error) {
	self, err := os.Executable()
	theirs, _ := line.Flag("toolexec")
	return strings.Join([]string{gocmd.Quote(self), hookArg, gocmd.Quote(o.path), theirs}, " "), err
}

// runHook runs one of go's tools. The arguments are the overlay and the command.
func runHook(args []string) error {
	if len(args) < 2 {
		return usageError(hookArg + " is for the go command to use")
	}
	command := args[1:]
	list := slices.Index(command, "-outfilelist") + 1
	isCover := func(arg string) bool { return strings.TrimSuffix(filepath.Base(arg), ".exe") == "cover" }
	if list == 0 || !slices.ContainsFunc(command[:list], isCover) {
		return gocmd.Exec(command[0], command[1:]...)
	}
	o, err := readOverlay(args[0])
	if err != nil {
		return err
	}
	outputs, err := os.ReadFile(command[list])
	if err != nil {
		return err
	}
	c := &coverRun{overlay: o, command: command[:list+1], outputs: map[string]string{}}
	// The first output is for the counters' declarations, and the rest match the inputs.
	lines := strings.Split(strings.TrimSpace(string(outputs)), "\n")
	inputs := command[list+1:]
	if len(lines) != len(inputs)+1 {
		return errors.New("this version of go runs its cover tool in a way that ptolemygo does not know")
	}
	c.counters = lines[0]
	for i, input := range inputs {
		c.inputs = append(c.inputs, o.original(input))
		c.outputs[c.inputs[i]] = lines[i+1]
	}
	if err := c.instrument(); err != nil {
		return err
	}
	return c.compile()
}

// original returns the file that a path stands for, if go has already looked
// it up in the overlay.
func (o *overlay) original(path string) string {
	for from, to := range o.Replace {
		if to == path {
			return from
		}
	}
	return path
}

// A coverRun is one run of the cover tool, on one package.
type coverRun struct {
	*overlay
	command  []string // ends with the file that lists the outputs
	inputs   []string
	outputs  map[string]string // by input
	counters string
}

// instrument runs the tool on the user's files, and passes generated ones through.
func (c *coverRun) instrument() error {
	list := c.command[len(c.command)-1]
	args, outputs := slices.Clone(c.command[1:]), []string{c.counters}
	for _, input := range c.inputs {
		switch {
		case c.isAdded(input):
			if err := copyFile(c.outputs[input], c.Replace[input]); err != nil {
				return err
			}
			continue
		case c.Job.Replace[input] != "":
			// The profile takes the name of the file that the tool reads.
			standIn := filepath.Join(filepath.Dir(list), filepath.Base(input))
			if err := copyFile(standIn, c.Job.Replace[input]); err != nil {
				return err
			}
			args = append(args, standIn)
		default:
			args = append(args, input)
		}
		outputs = append(outputs, c.outputs[input])
	}
	if err := os.WriteFile(list, []byte(strings.Join(outputs, "\n")+"\n"), 0o666); err != nil {
		return err
	}
	cmd := exec.Command(c.command[0], args...)
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
	return cmd.Run()
}

func copyFile(to, from string) error {
	content, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	return os.WriteFile(to, content, 0o666)
}

// compile replaces the instrumented files that announce by their compiled form.
func (c *coverRun) compile() error {
	// A counter between an announcement and its block goes inside the block.
	variable := c.command[slices.Index(c.command, "-var")+1]
	beforeBlock := regexp.MustCompile(`((?:_cover_atomic_\.\w+\(&)?` + regexp.QuoteMeta(variable) + `\w*\[\d+\][^;\n]*;)\{`)
	instrumented := map[string][]byte{}
	for _, input := range c.inputs {
		if c.Sources[input] == input {
			content, err := os.ReadFile(c.outputs[input])
			if err != nil {
				return err
			}
			// The tool writes its first line before a byte order mark.
			content = bytes.Replace(content, []byte("\n\ufeff"), []byte("\n"), 1)
			instrumented[input] = beforeBlock.ReplaceAll(content, []byte("{$1"))
		}
	}
	if len(instrumented) == 0 {
		return nil
	}
	counters, err := os.ReadFile(c.counters)
	if err != nil {
		return err
	}
	dir := filepath.Dir(c.inputs[0])
	countersPath := filepath.Join(dir, variable+".go")
	instrumented[countersPath] = counters

	switch target := &c.Job.Target; {
	case slices.ContainsFunc(target.Patterns, func(name string) bool { return slices.Contains(c.inputs, c.Job.abs(name)) }):
		target.Patterns = append(target.Patterns, countersPath)
	case !c.hasImplicit():
		target.Patterns, target.Tests = []string{dir}, false // nothing else bears on this package
	}
	result, err := c.Job.compile(instrumented)
	if err != nil {
		return err
	}
	delete(instrumented, countersPath)
	for _, f := range result.Files {
		if instrumented[f.Path] != nil {
			delete(instrumented, f.Path)
			err = errors.Join(err, os.WriteFile(c.outputs[f.Path], f.Content, 0o666))
		}
	}
	for path := range instrumented {
		return fmt.Errorf("%s changed during the build: run the command again", path)
	}
	return err
}

// hasImplicit reports whether an event of the overlay may announce in other packages.
func (o *overlay) hasImplicit() bool {
	for _, source := range o.Sources {
		content, _ := os.ReadFile(cmp.Or(o.Job.Replace[source], source))
		if bytes.Contains(content, []byte("//ptolemy:at")) {
			return true
		}
	}
	return false
}
