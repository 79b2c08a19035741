package check_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/ptolemygo/ptolemygo/compiler"
	"github.com/ptolemygo/ptolemygo/compiler/internal/check"
	"github.com/ptolemygo/ptolemygo/compiler/internal/directive"
	"github.com/ptolemygo/ptolemygo/internal/testkit"
)

// A want is an expected error. Its text is a part of the message.
type want struct {
	file         string
	line, column int // a column of 0 is any
	text         string
}

// marker is written just before the token that an error is reported at.
var marker = regexp.MustCompile(`«(.*?)»`)

// expand spares the test data the runtime's long import path.
var expand = strings.NewReplacer(`"RUNTIME"`, `"`+testkit.Product+`/runtime/ptolemy"`)

// write adds a file to a module without its markers, and returns those.
func write(m *testkit.Module, name, text string) (wants []want) {
	lines := strings.Split(expand.Replace(text), "\n")
	for i, line := range lines {
		for at := marker.FindStringSubmatchIndex(line); at != nil; at = marker.FindStringSubmatchIndex(line) {
			wants = append(wants, want{name, i + 1, at[0] + 1, line[at[2]:at[3]]})
			line = line[:at[0]] + line[at[1]:]
		}
		lines[i] = line
	}
	m.Write(name, strings.Join(lines, "\n"))
	return wants
}

func archive(t *testing.T, name string) (m *testkit.Module, wants []want) {
	t.Helper()
	a, err := txtar.ParseFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	m = testkit.NewModule(t)
	for _, f := range a.Files {
		wants = append(wants, write(m, f.Name, string(f.Data))...)
	}
	return m, wants
}

// generate compiles packages of a module. It returns the errors, and then the
// warnings, whose messages start with "warning: ".
func generate(t *testing.T, m *testkit.Module, pattern string) (*compiler.Result, []compiler.Diagnostic) {
	t.Helper()
	var warnings []compiler.Diagnostic
	warn := func(d compiler.Diagnostic) {
		d.Message = "warning: " + d.Message
		warnings = append(warnings, d)
	}
	result, err := compiler.Generate(t.Context(), compiler.Config{Dir: m.Dir, Env: m.Env, Warn: warn}, pattern)
	if err != nil {
		t.Fatal(err)
	}
	return result, slices.Concat(result.Diagnostics, warnings)
}

// expect compiles a module, and requires exactly the wanted errors and warnings, each in order.
func expect(t *testing.T, m *testkit.Module, wants []want) *compiler.Result {
	t.Helper()
	return expectOf(t, m, "./...", wants)
}

func expectOf(t *testing.T, m *testkit.Module, pattern string, wants []want) *compiler.Result {
	t.Helper()
	result, found := generate(t, m, pattern)
	var previous string
	for n, d := range found {
		name, _ := filepath.Rel(m.Dir, d.Pos.Filename)
		key := fmt.Sprintf("%s %06d %06d", name, d.Pos.Line, d.Pos.Column)
		if key < previous && n != len(result.Diagnostics) {
			t.Errorf("%s is out of order", d.Pos)
		}
		previous = key
		message := d.Message
		for _, r := range d.Related {
			message += fmt.Sprintf(" [%s: %s]", filepath.Base(r.Pos.Filename), r.Message)
		}
		i := slices.IndexFunc(wants, func(w want) bool {
			return w.file == filepath.ToSlash(name) && w.line == d.Pos.Line &&
				(w.column == 0 || w.column == d.Pos.Column) && strings.Contains(message, w.text)
		})
		if i < 0 {
			t.Errorf("unexpected %s:%d:%d: %s", name, d.Pos.Line, d.Pos.Column, message)
			continue
		}
		wants = slices.Delete(wants, i, i+1)
	}
	for _, w := range wants {
		t.Errorf("missing    %s:%d:%d: %s", w.file, w.line, w.column, w.text)
	}
	return result
}

func store(t *testing.T, result *compiler.Result) {
	t.Helper()
	for _, f := range result.Files {
		if err := os.WriteFile(f.Path, f.Content, 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func TestErrors(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"errors.txtar", "implicit.txtar", "observe.txtar", "unresolved.txtar"} {
		m, wants := archive(t, name)
		expect(t, m, wants)
	}
}

// TestErrorsFollowTheSource has a With before the events, since checking it resolves every
// child at once. Of two events that are at odds, the error is still the later one's.
func TestErrorsFollowTheSource(t *testing.T) {
	t.Parallel()
	m := testkit.NewModule(t)
	m.Write("a.go", expand.Replace(`package p
import ("context"; "RUNTIME")
//ptolemy:event
type Base func(ctx context.Context)
type watcher struct{}
//ptolemy:before Base
func (watcher) See() {}
func scope(ctx context.Context) { ptolemy.With(ctx, watcher{}) }
`))
	const event = "//ptolemy:event extends(%s)\ntype %s func(ctx context.Context)\n"
	events := "package p\nimport \"context\"\n"
	for _, n := range strings.Split("ABCDEFGHIJKLMNOP", "") { // too many for a map's order to be right by luck
		events += fmt.Sprintf(event, "Hen"+n, "Egg"+n) +
			fmt.Sprintf(event, "«extends itself, through Egg»Egg"+n, "Hen"+n) +
			fmt.Sprintf(event, "Base", n+"Thunk") +
			fmt.Sprintf(event, "Base", "«both need the generated name»On"+n)
	}
	expect(t, m, write(m, "b.go", events))
}

// TestWarnings names one package, so the others that its strings mention are not loaded.
func TestWarnings(t *testing.T) {
	t.Parallel()
	m, wants := archive(t, "warnings.txtar")
	if result := expectOf(t, m, "./p", wants); len(result.Diagnostics) > 0 || len(result.Files) == 0 {
		t.Errorf("warnings must stop nothing, but there are %d errors and %d files",
			len(result.Diagnostics), len(result.Files))
	}
}

// TestValid holds programs that come close to an error. What is generated for them must run.
func TestValid(t *testing.T) {
	t.Parallel()
	m, _ := archive(t, "valid.txtar")
	if result := expect(t, m, nil); !t.Failed() {
		store(t, result)
		if got := m.Run("go", "run", "."); got != m.Read("want") {
			t.Errorf("got:\n%swant:\n%s", got, m.Read("want"))
		}
	}
}

func TestLimits(t *testing.T) {
	t.Parallel()
	const head = "//go:build ptolemy\n\npackage p\nimport \"RUNTIME\"\nvar _ ptolemy.Option\n" +
		"//ptolemy:event\ntype A func()\n//ptolemy:event\ntype B func()\n"
	nest := func(depth int, mark string) string {
		const open = "ptolemy.Announce[A]()\n{\n"
		return head + "func f() {\n" + strings.Repeat(open, depth-1) + mark + open + strings.Repeat("}\n", depth+1)
	}
	bind := func(mark, pointcut string) string {
		return head + mark + "//ptolemy:before " + pointcut + "\nfunc h() {}\n"
	}
	pairs := (directive.MaxTerms - 1) / 2
	m := testkit.NewModule(t)
	expect(t, m, slices.Concat(
		write(m, "deep/p.go", nest(check.MaxNesting, "")),
		write(m, "deeper/p.go", nest(check.MaxNesting+1, "«nest more than 250 deep»")),
		write(m, "long/p.go", bind("", "A"+strings.Repeat(" || B", pairs))),
		write(m, "never/p.go", bind("", "«no announcement is both»A"+strings.Repeat(" && B", pairs))),
		write(m, "longer/p.go", bind("«more than 1000 terms»", "A"+strings.Repeat(" || B", pairs+1))),
		write(m, "parens/p.go", bind("«more than 1000 terms»", strings.Repeat("(", 100_000))),
	))
}
