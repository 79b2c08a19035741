package difftest

import (
	"flag"
	"fmt"
	"go/format"
	"math/rand/v2"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/ptolemygo/ptolemygo/internal/testkit"
)

var (
	seed  = flag.Uint64("seed", 1, "the seed of the random functions")
	count = flag.Int("functions", 60, "how many random functions the quick test writes, in twenties")
)

// TestRandomFunctions compares random functions with the same functions
// without their announcements, under every kind of handler.
func TestRandomFunctions(t *testing.T) {
	t.Parallel()
	t.Run("quick", func(t *testing.T) { testRandom(t, 0, *count, false) })
	t.Run("long", func(t *testing.T) {
		testkit.Long(t)
		testRandom(t, 10_000, 1000, false)
	})
	t.Run("implicit", func(t *testing.T) {
		testkit.Long(t)
		testRandom(t, 20_000, 100, true)
	})
}

var alternatives = regexp.MustCompile(`«([^¦]*)¦([^»]*)»`)

func testRandom(t *testing.T, first, count int, implicit bool) {
	const perFile = 20
	m := newModule(t)
	m.Write("rt/rt.go", string(must(os.ReadFile("testdata/rt/rt.go"))))
	m.Write("main.go", string(must(os.ReadFile("testdata/compare/main.go"))))
	m.Write("announced/events.go", randomEvents())
	m.Write("plain/cases.go", "package plain\n\nvar Cases = map[string]func(){}\n")
	sites := 0
	for file := range count / perFile {
		old, body, cases := file%3 == 2, "", ""
		for i := range perFile {
			n := first + file*perFile + i
			g := &generator{Rand: rand.New(rand.NewPCG(*seed, uint64(n))), old: old}
			declaration, call := g.function(fmt.Sprint("F", n))
			body += declaration + "\n"
			cases += fmt.Sprintf("Cases[\"f%d.go: F%d\"] = func() { %s }\n", file, n, call)
		}
		version := map[bool]string{true: "go1.21", false: "go1.23"}[old]
		text := "//go:build «ptolemy && ¦»" + version + "\n\npackage «announced¦plain»\n\n" +
			"import (\n\"fmt\"\n\n\"example.com/m/rt\"\n«\"" + runtimePath + "\"¦»\n)\n\n" + body + "func init() {\n" + cases + "}\n"
		announced := alternatives.ReplaceAllString(text, "$1")
		sites += strings.Count(announced, "ptolemy.Announce") + strings.Count(announced, "ptolemy:announce")
		m.Write(fmt.Sprintf("announced/f%d.go", file), string(must(format.Source([]byte(announced)))))
		m.Write(fmt.Sprintf("plain/f%d.go", file), alternatives.ReplaceAllString(text, "$2"))
	}
	sites -= deleteRefused(m)
	if implicit {
		m.Write("announced/implicit.go", implicitEvent)
		t.Logf("%d functions, %d explicit sites: %s", count, sites, m.Run("ptolemygo", "run", "."))
		return
	}
	m.Run("ptolemygo", "generate", "./announced")
	t.Logf("%d functions, %d sites: %s", count, sites, m.Run("go", "run", "."))
}

// implicitEvent puts sites among the others, for the handler of any event to see.
const implicitEvent = `package announced

//ptolemy:event
//ptolemy:at within("example.com/m/announced") && (call("*Keep") || call("*.Both") || call("*.Pair") || call("*.Hidden") || call("*.Later"))
//ptolemy:at execution("example.com/m/announced.F*")
type Implicit func()
`

var (
	refusal      = regexp.MustCompile(`(?m)^(.*\.go):(\d+):\d+: handlers may replace \w+, so the block has its own copy`)
	announcement = regexp.MustCompile(`ptolemy\.Announce\[E(\d+)\]\(`)
)

// deleteRefused gives their plain form to the announcements whose replaceable
// variable could be told from its copy, and counts them.
func deleteRefused(m *testkit.Module) int {
	// This fails, if only because nothing has been generated yet.
	out, _ := m.Command("ptolemygo", "check", "./announced").CombinedOutput()
	refused := refusal.FindAllStringSubmatch(string(out), -1)
	for _, match := range refused {
		lines, i := strings.Split(m.Read(match[1]), "\n"), must(strconv.Atoi(match[2]))-1
		lines[i] = announcement.ReplaceAllString(lines[i], "rt.Saw($1, ")
		m.Write(match[1], strings.Join(lines, "\n"))
	}
	return len(refused)
}

// randomEvents returns the file with the random functions' events, and for each
// an observer that wraps and one that does not.
func randomEvents() string {
	text, table := "", ""
	for r, results := range resultLists {
		for c, context := range contexts {
			option, next, returns := "", "", ""
			if c == replaced {
				option, next = " replace(k)", "k"
			}
			if r != noResults {
				returns = "return "
			}
			text += strings.NewReplacer(
				"#", fmt.Sprint(eventNumber(r, c)), "OPTION", option, "CONTEXT", context, "RESULTS", "("+strings.Join(results, ", ")+")",
				"VALUES", []string{"", "n, v", "k"}[c], "NEXT", next, "REPLACED", strings.Replace(next, "k", "k int", 1), "RETURN ", returns,
			).Replace(`
//ptolemy:eventOPTION
type E# func(CONTEXT) RESULTS

type (
	wrap# struct{}
	hooks# struct{}
)

//ptolemy:when E#
func (*wrap#) when(next func(REPLACED) RESULTS, CONTEXT) RESULTS { rt.Saw(#, VALUES); RETURN next(NEXT) }

//ptolemy:before E#
func (*hooks#) before(CONTEXT) { rt.Saw(#, VALUES) }

//ptolemy:after E#
func (*hooks#) after() {}
`)
			table += fmt.Sprintf("%d: {&wrap%[1]d{}, &hooks%[1]d{}},\n", eventNumber(r, c))
		}
	}
	return "package announced\n\nimport \"example.com/m/rt\"\n\nvar Cases = map[string]func(){}\n\n" +
		"var Observers = [][]any{\n" + table + "}\n\n" +
		"type Any struct{}\n\n//ptolemy:when any\nfunc (*Any) when(next func()) { next() }\n" + text
}
