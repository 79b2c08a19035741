// Package gocmd reads the command lines of go build, run, test, vet and
// install, and hands over to the go command.
package gocmd

import (
	"go/build"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// valued are go's flags that take a value, which may be the next argument.
var valued = strings.Fields(`
	C o p exec asmflags buildmode compiler covermode coverpkg gccgoflags gcflags installsuffix ldflags
	mod modfile overlay pgo pkgdir tags toolexec debug-actiongraph debug-runtime-trace debug-trace
	vettool printf.funcs unusedresult.funcs unusedresult.stringmethods
	bench benchtime blockprofile blockprofilerate count coverprofile cpu cpuprofile fuzz fuzzminimizetime
	fuzztime list memprofile memprofilerate mutexprofile mutexprofilefraction outputdir parallel run
	shuffle skip timeout trace vet`)

// switches are the other flags that go test knows. Any further one belongs to the test.
var switches = strings.Fields(`
	a n v x c race msan asan cover work buildvcs json linkshared modcacherw trimpath
	artifacts benchmem failfast fullpath short`)

// A Line is the arguments of a go command, after its verb.
type Line struct {
	Verb string
	// Packages are the package patterns or Go files.
	Packages []string
	// Doubtful are arguments of go test that follow a flag which is not known
	// here. They are packages if go knows that flag.
	Doubtful []string

	args     []string
	flags    []flag
	packages int // index in args of the first package
}

type flag struct {
	name, value string
	start, end  int // in args; equal for one from GOFLAGS
}

// Parse takes a command line apart. It never fails: what is wrong with the line
// is for go to say.
func Parse(verb string, args []string) *Line {
	l := &Line{Verb: verb, args: args}
	unknown, ended := false, false
	for i := 0; i < len(args); i++ {
		arg := args[i]
		isFlag := len(arg) > 1 && arg[0] == '-' && !ended
		switch {
		case verb == "test" && (arg == "--" || arg == "-args" || arg == "--args"):
			return l
		case isFlag && arg == "--":
			ended = true
		case isFlag:
			f := l.readFlag(i)
			l.flags, i = append(l.flags, f), f.end-1
			unknown = unknown || verb == "test" && !slices.Contains(valued, f.name) && !slices.Contains(switches, f.name)
		case unknown:
			l.Doubtful = append(l.Doubtful, arg)
		case len(l.Packages) > 0 && l.packages+len(l.Packages) < i:
			return l // go test gives the rest to the test
		case verb == "run" && len(l.Packages) > 0 && !(isGoFile(l.Packages[0]) && isGoFile(arg)):
			return l // the program's arguments
		default:
			if len(l.Packages) == 0 {
				l.packages = i
			}
			l.Packages = append(l.Packages, arg)
			ended = ended || verb != "test" && verb != "vet"
		}
	}
	return l
}

func isGoFile(arg string) bool { return strings.HasSuffix(arg, ".go") }

// NamesFiles reports whether the line names Go files, not packages. The path
// of a package can end in ".go" too.
func (l *Line) NamesFiles() bool {
	if len(l.Packages) == 0 || !isGoFile(l.Packages[0]) {
		return false
	}
	info, err := os.Stat(l.Packages[0])
	return l.Verb == "run" || err == nil && !info.IsDir()
}

// NamesVersion reports whether the line names a package as path@version.
func (l *Line) NamesVersion() bool {
	return !l.NamesFiles() && slices.ContainsFunc(l.Packages, func(arg string) bool {
		return strings.Contains(arg, "@") && !build.IsLocalImport(filepath.ToSlash(arg)) && !filepath.IsAbs(arg)
	})
}

// CutChdir returns the directory of a -C flag, which must come first, and the
// other arguments.
func CutChdir(args []string) (dir string, rest []string, found bool) {
	if l := (&Line{args: args}); len(args) > 0 && strings.HasPrefix(args[0], "-") {
		if f := l.readFlag(0); f.name == "C" {
			return f.value, args[f.end:], true
		}
	}
	return "", args, false
}

func (l *Line) readFlag(i int) flag {
	f := parseFlag(l.args[i])
	f.start, f.end = i, i+1
	takesValue := slices.Contains(valued, f.name) || l.Verb == "vet" && f.name == "c"
	if takesValue && !strings.Contains(l.args[i], "=") && f.end < len(l.args) {
		f.value = l.args[f.end]
		f.end++
	}
	return f
}

func parseFlag(arg string) flag {
	name, value, hasValue := strings.Cut(strings.TrimPrefix(strings.TrimLeft(arg, "-"), "test."), "=")
	if !hasValue && !slices.Contains(valued, name) {
		value = "true"
	}
	return flag{name: name, value: value}
}

// SetDefaults adds the flags of a GOFLAGS setting, which the line's own override.
func (l *Line) SetDefaults(goflags string) {
	var defaults []flag
	for _, arg := range splitQuoted(goflags) {
		defaults = append(defaults, parseFlag(arg))
	}
	l.flags = append(defaults, l.flags...)
}

// Flag returns the last value of a flag, and whether it was given.
func (l *Line) Flag(name string) (string, bool) {
	for _, f := range slices.Backward(l.flags) {
		if f.name == name {
			return f.value, true
		}
	}
	return "", false
}

// Args returns the arguments for go, from the verb on. The given flags, each as
// "-name=value", replace any of the same name, and packages replaces the line's.
func (l *Line) Args(flags, packages []string) []string {
	replaced := make([][]string, len(l.args))
	for i, arg := range l.args {
		replaced[i] = []string{arg}
	}
	for _, f := range l.flags {
		if slices.ContainsFunc(flags, func(arg string) bool { return parseFlag(arg).name == f.name }) {
			clear(replaced[f.start:f.end])
		}
	}
	if len(l.Packages) > 0 {
		clear(replaced[l.packages : l.packages+len(l.Packages)])
		replaced[l.packages] = packages
	}
	return append([]string{l.Verb}, slices.Concat(slices.Insert(replaced, 0, flags)...)...)
}

// splitQuoted splits a command as go does that of -toolexec: at spaces, except
// inside quotes that open a word.
func splitQuoted(s string) (words []string) {
	for s = strings.TrimSpace(s); s != ""; s = strings.TrimSpace(s) {
		var word string
		if quote := s[:1]; quote == `"` || quote == "'" {
			word, s, _ = strings.Cut(s[1:], quote)
		} else {
			word = strings.Fields(s)[0]
			s = s[len(word):]
		}
		words = append(words, word)
	}
	return words
}

// Quote returns a word as splitQuoted would read it.
func Quote(word string) string {
	if strings.Contains(word, "'") {
		return `"` + word + `"`
	}
	return "'" + word + "'"
}
