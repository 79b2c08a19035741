package dist

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/ptolemygo/ptolemygo/internal/testkit"
)

const program = `//go:build ptolemy

package main

import "fmt"

//ptolemy:event
type Greet func(name string)

//ptolemy:before Greet
func announce(name string) { fmt.Println("greeting", name) }

//ptolemy:announce Greet
func greet(name string) { fmt.Println("hello", name) }

func main() { greet("world") }
`

const spans = `package main

import (
	"context"
	"fmt"

	"go.opentelemetry.io/otel/trace"
	"go.opentelemetry.io/otel/trace/noop"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemyotel"
)

type provider struct{ noop.TracerProvider }
type tracer struct{ noop.Tracer }

func (provider) Tracer(string, ...trace.TracerOption) trace.Tracer { return tracer{} }

func (tracer) Start(ctx context.Context, name string, _ ...trace.SpanStartOption) (context.Context, trace.Span) {
	fmt.Println("span", name)
	return ctx, noop.Span{}
}

func init() { ptolemyotel.Trace(ptolemy.Any(), ptolemyotel.Config{TracerProvider: provider{}}, ptolemy.Priority(1)) }
`

// TestInstall installs a release as its users would, outside the checkout.
func TestInstall(t *testing.T) {
	testkit.Long(t)
	const version = "v0.9.9"
	repo := filepath.Join(t.TempDir(), "repo")
	if _, err := git(testkit.Root(), "clone", "-q", ".", repo); err != nil {
		t.Skip("not a git checkout:", err)
	}
	// These are the steps that CONTRIBUTING.md gives for a release through git.
	if err := requireRelease(repo, version); err != nil {
		t.Fatal(err)
	}
	for _, tag := range []string{version, otelDir + "/" + version} {
		if _, err := git(repo, "tag", tag); err != nil {
			t.Fatal(err)
		}
	}

	var sums []string
	var dir string
	for range 2 {
		dir = t.TempDir()
		built, err := Build(repo, dir, "", []string{runtime.GOOS + "/" + runtime.GOARCH})
		if err != nil || built != version {
			t.Fatalf("built %q: %v", built, err)
		}
		content, err := os.ReadFile(filepath.Join(dir, "SHA256SUMS"))
		if err != nil {
			t.Fatal(err)
		}
		sums = append(sums, string(content))
	}
	if sums[0] != sums[1] || strings.Count(sums[0], "\n") != 9 {
		t.Errorf("two builds should list the same nine files:\n%s\n%s", sums[0], sums[1])
	}
	binary := filepath.Join(dir, runtime.GOOS+"-"+runtime.GOARCH, "ptolemygo")
	if out, err := exec.Command(binary, "version").Output(); !strings.Contains(string(out), " "+version+" ") {
		t.Errorf("the released command says %q, %v", out, err)
	}

	// The command alone is enough to trace a module that does not require it.
	plain := testkit.NewModule(t)
	plain.Write("go.mod", "module example.com/plain\n\ngo 1.21\n")
	plain.Write("main.go", "package main\n\nfunc main() {}\n")
	out := plain.Run(binary, "trace", "-at", "example.com/plain.main", "run", ".")
	if !strings.Contains(out, "  main.main  ") {
		t.Errorf("the released command traced %q", out)
	}

	// The module cache serves the dependencies. Building does not fill it
	// enough: go get also reads the go.mod files of versions that are not used.
	online := testkit.NewModule(t)
	online.Env = nil // without GOPROXY=off
	online.Run("go", "-C", testkit.Root(), "mod", "download")
	online.Run("go", "-C", filepath.Join(testkit.Root(), otelDir), "mod", "download")
	cache, err := exec.Command("go", "env", "GOMODCACHE").Output()
	if err != nil {
		t.Fatal(err)
	}
	dependencies := fileURL(filepath.Join(strings.TrimSpace(string(cache)), "cache", "download"))
	for name, env := range map[string][]string{
		"archive": {"GOPROXY=" + fileURL(filepath.Join(dir, "proxy")) + "," + dependencies},
		"git": {
			"GOPROXY=" + dependencies, "GONOPROXY=" + modulePath, "GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_COUNT=1",
			"GIT_CONFIG_KEY_0=url." + fileURL(repo) + ".insteadOf", "GIT_CONFIG_VALUE_0=https://" + modulePath,
		},
	} {
		t.Run(name, func(t *testing.T) { install(t, version, env) })
	}
}

func fileURL(path string) string { return "file:///" + strings.TrimPrefix(filepath.ToSlash(path), "/") }

func install(t *testing.T, version string, env []string) {
	m, bin := testkit.NewModule(t), t.TempDir()
	// With -trimpath, go's build cache serves every copy of the module cache.
	m.Env = slices.Concat(m.Env, env, []string{
		"GOMODCACHE=" + t.TempDir(), "GOBIN=" + bin, "GOSUMDB=off", "GOFLAGS=-modcacherw -trimpath -buildvcs=false",
	})
	m.Write("go.mod", "module example.com/m\n\ngo 1.26.0\n")
	m.Write("go.sum", "")
	m.Write("main.go", program)
	m.Write("generate.go", "package main\n\n//go:generate go tool ptolemygo generate ./...\n")
	const want = "greeting world\nhello world\n"

	m.Run("go", "get", "-tool", modulePath+"/cmd/ptolemygo@"+version)
	m.Run("go", "install", modulePath+"/cmd/ptolemygo@"+version)
	installed := filepath.Join(bin, "ptolemygo")
	if got := m.Run(installed, "run", "."); got != want {
		t.Errorf("ptolemygo run printed %q", got)
	}
	m.Run("go", "generate", "./...")
	if got := m.Run("go", "run", "."); got != want {
		t.Errorf("go run printed %q", got)
	}
	for _, got := range []string{m.Run(installed, "version"), m.Run("go", "tool", "ptolemygo", "version")} {
		if !strings.Contains(got, " "+version+" ") {
			t.Errorf("version printed %q", got)
		}
	}

	if strings.Contains(m.Read("go.mod"), "opentelemetry") {
		t.Errorf("the main module brought in OpenTelemetry:\n%s", m.Read("go.mod"))
	}
	m.Write("spans.go", spans)
	m.Run("go", "get", modulePath+"/"+otelDir+"@"+version)
	if got := m.Run("go", "run", "."); got != "span main.Greet\n"+want {
		t.Errorf("with ptolemyotel, go run printed %q", got)
	}
}

func TestRuntimeLinksOnlyTheStandardLibrary(t *testing.T) {
	const format = `{{if not .Standard}}{{.ImportPath}} {{join .Imports " "}}{{end}}`
	out, err := exec.Command("go", "list", "-deps", "-f", format, modulePath+"/runtime/ptolemy...").Output()
	if err != nil || len(out) == 0 {
		t.Fatalf("go list printed %q: %v", out, err)
	}
	for line := range strings.Lines(string(out)) {
		words := strings.Fields(line)
		if !strings.HasPrefix(words[0], modulePath+"/runtime/") || slices.Contains(words, "unsafe") {
			t.Errorf("the runtime depends on %s", line)
		}
	}
}
