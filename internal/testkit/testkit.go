// Package testkit runs ptolemygo and go in temporary modules, for tests.
package testkit

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"golang.org/x/tools/txtar"
)

// Product is the path of ptolemygo's own module.
const Product = "github.com/ptolemygo/ptolemygo"

// Root returns the directory of ptolemygo's own module.
var Root = sync.OnceValue(func() string {
	out, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", Product).Output()
	if err != nil {
		panic(fmt.Sprint("finding the module: ", err))
	}
	return strings.TrimSpace(string(out))
})

// binDir holds the command once a test has built it.
var binDir string

// Main runs a package's tests and cleans up after them. A package that uses
// this one calls it from TestMain.
func Main(m *testing.M) {
	var err error
	if binDir, err = os.MkdirTemp("", "ptolemygo-test"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(binDir)
	m.Run()
}

// Tool returns the path of the ptolemygo command, which it builds once.
var Tool = sync.OnceValue(func() string {
	if binDir == "" {
		panic("testkit.Main has not been called")
	}
	cmd := exec.Command("go", "build", "-o", binDir+string(filepath.Separator), "./cmd/ptolemygo")
	cmd.Dir = Root()
	if out, err := cmd.CombinedOutput(); err != nil {
		panic(fmt.Sprintf("building ptolemygo: %v\n%s", err, out))
	}
	return filepath.Join(binDir, "ptolemygo")
})

// GoMod returns the go.mod and go.sum of a module that has this checkout as a
// dependency and as a tool, and needs no network.
func GoMod(path string) (mod, sum []byte) {
	read := func(name string) []byte {
		data, err := os.ReadFile(filepath.Join(Root(), name))
		if err != nil {
			panic(err)
		}
		return data
	}
	requirements := strings.Replace(string(read("go.mod")), "module "+Product, "module "+path, 1)
	mod = fmt.Appendf(nil, "%s\nrequire %s v0.0.0\n\nreplace %[2]s => %[3]q\n", requirements, Product, Root())
	if !strings.Contains(requirements, "\ntool ") {
		mod = fmt.Appendf(mod, "\ntool %s/cmd/ptolemygo\n", Product)
	}
	return mod, read("go.sum")
}

// A Module is a temporary module.
type Module struct {
	Dir string
	Env []string // on top of the test's own
	t   testing.TB
}

// NewModule returns an empty module with the path example.com/m.
func NewModule(t testing.TB) *Module {
	t.Helper()
	m := &Module{Dir: t.TempDir(), Env: []string{"GOPROXY=off", "GOWORK=off"}, t: t}
	mod, sum := GoMod("example.com/m")
	m.Write("go.mod", string(mod))
	m.Write("go.sum", string(sum))
	return m
}

// Write writes a file, by its path in the module.
func (m *Module) Write(name, content string) {
	m.t.Helper()
	path := filepath.Join(m.Dir, filepath.FromSlash(name))
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		m.t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		m.t.Fatal(err)
	}
}

// Extract writes the files of an archive.
func (m *Module) Extract(archive *txtar.Archive) {
	m.t.Helper()
	for _, f := range archive.Files {
		m.Write(f.Name, string(f.Data))
	}
}

// Read returns a file, by its path in the module.
func (m *Module) Read(name string) string {
	m.t.Helper()
	data, err := os.ReadFile(filepath.Join(m.Dir, filepath.FromSlash(name)))
	if err != nil {
		m.t.Fatal(err)
	}
	return string(data)
}

// Command prepares a command in the module. The name "ptolemygo" means [Tool].
func (m *Module) Command(name string, args ...string) *exec.Cmd {
	if name == "ptolemygo" {
		name = Tool()
	}
	cmd := exec.Command(name, args...)
	cmd.Dir = m.Dir
	cmd.Env = append(cmd.Environ(), m.Env...)
	return cmd
}

// Run runs a command and returns all its output. It fails the test if that fails.
func (m *Module) Run(name string, args ...string) string {
	m.t.Helper()
	out, err := m.Command(name, args...).CombinedOutput()
	if err != nil {
		m.t.Fatalf("%s %s: %v\n%s", name, strings.Join(args, " "), err, out)
	}
	return string(out)
}

// Long skips a test unless PTOLEMYGO_LONG is set, as "make test-all" does.
func Long(t testing.TB) {
	t.Helper()
	if os.Getenv("PTOLEMYGO_LONG") == "" {
		t.Skip("a long test: set PTOLEMYGO_LONG=1 to run it")
	}
}
