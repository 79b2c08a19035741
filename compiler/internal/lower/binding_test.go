package lower

import (
	"slices"
	"strings"
	"testing"

	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

const bindingPrelude = `package p

import ("context"; "sync"; "` + source.RuntimePath + `")

//ptolemy:event replace(key)
type Load func(ctx context.Context, key string, size int) (data string, err error)
//ptolemy:event observe
type Query func(ctx context.Context) (cause, err error)
//ptolemy:event
type Build func() (c Cache)

type Cache struct{ mu sync.Mutex }
type T struct{}
type JP = ptolemy.JoinPoint
`

// companion plans some declarations after the prelude. In them, | breaks the line and @ begins a directive.
func companion(t *testing.T, decls string) *Companion {
	t.Helper()
	pkg := compile(t, bindingPrelude+strings.NewReplacer(" | ", "\n", "@", "//ptolemy:").Replace(decls), decls)
	return PlanCompanion(pkg, pkg.Files[0], false)
}

// taken names the decisions that are yes. All must have a reason.
func taken(t *testing.T, decisions map[string]Decision) string {
	var names []string
	for name, d := range decisions {
		if d.Why == "" {
			t.Errorf("%s has no reason", name)
		}
		if d.Yes {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return strings.Join(names, " ")
}

func TestBindingPlans(t *testing.T) {
	for decls, want := range map[string]string{
		"@after any | func f() {}":                     "bare",
		"@after any | func f(err error) {}":            "",
		"@after Load | func f() {}":                    "typed",
		"@after Load | func (T) f() {}":                "group typed",
		"@after Load | func (T) F() {}":                "group override typed",
		"@after Load | func (T) F(jp JP) {}":           "typed",
		"@after Query | func (T) f() {}":               "group packed typed",
		"@after Build | func f() {}":                   "",
		"@before Build | func f() {}":                  "typed",
		"@before any | func f() func() { return nil }": "",

		"@after Load && cflow(Query{ctx: outer}) | func (T) F(outer context.Context) {}": "typed",
		"@after cflow(Query) && Load | func f(ctx context.Context) {}":                   "",

		"@after Load | func (T) f() {} | type U struct{ T } | func (U) f() {}": "group override typed",

		"@when Load | func (T) f(next func() (string, error)) (string, error) { return next() }":    "typed",
		"@when Load | func f(jp JP, next func() (string, error)) (string, error) { return next() }": "keeps typed",
		"@when Load | func f(next func() error) error { return next() }":                            "keeps typed",

		"@before Load | func (T) f() func() { return nil }":         "packed typed",
		"@before Query | func f() func(err error) { return nil }":   "packed typed",
		"@before Query | func f() func(cause error) { return nil }": "calls packed typed",
		"@before Load | func f() context.CancelFunc { return nil }": "calls packed typed",
		"@before Load | func f() func(jp JP) { return nil }":        "",
	} {
		b := companion(t, decls).Owners[0].Bindings[0]
		decisions := map[string]Decision{"typed": b.Typed, "bare": b.Bare, "group": b.Group, "override": b.Override}
		for _, a := range b.Adapters {
			decisions["packed"], decisions["keeps"], decisions["calls"] = a.Packed, a.KeepsResults, a.CallsEnd
		}
		if got := taken(t, decisions); got != want {
			t.Errorf("%s: got %q, want %q", decls, got, want)
		}
	}
}

func TestEachFunctionIsBoundByItself(t *testing.T) {
	var earlier []int
	for _, o := range companion(t, "@before Load | @after Load | func f() {} | @after Load | func g() {}").Owners {
		earlier = append(earlier, o.Earlier)
	}
	if !slices.Equal(earlier, []int{0, 2}) {
		t.Errorf("the functions come after %v bindings, want 0 and 2", earlier)
	}
}

func TestChildEventPlans(t *testing.T) {
	for decls, want := range map[string]string{
		"@event extends(Load) replace(key) | " +
			"type E func(size int, key string, ctx context.Context) (string, error)": "packed typed",

		"@event extends(Query) | type E func(ctx context.Context) (error, error)":        "packed",
		"@event extends(Query) | type E func(outer, ctx context.Context) (error, error)": "",
		"@event extends(Build) | type E func() Cache":                                    "packed",
	} {
		events := companion(t, decls).Events
		e := events[len(events)-1]
		if got := taken(t, map[string]Decision{"typed": e.InheritsTyped, "packed": e.InheritsPacked}); got != want {
			t.Errorf("%s: got %q, want %q", decls, got, want)
		}
	}
}

func TestSmallThunks(t *testing.T) {
	for signature, want := range map[string]bool{
		"func()":                              true,
		"func(ctx context.Context, p *Cache)": true,
		"func(n int) (string, error)":         true,
		"func(key string)":                    false,
		"func(err error)":                     false,
		"func(a, b bool)":                     false,
	} {
		events := companion(t, "@event | type E "+signature).Events
		if got := events[len(events)-1].SmallThunk; got.Yes != want {
			t.Errorf("%s: got %v, want %v", signature, got, want)
		}
	}
}

func TestEventVariables(t *testing.T) {
	e := companion(t, "").Events[0]
	if !slices.Equal(e.Replaceable, []int{0, 1}) || !slices.Equal(e.Fixed, []int{2}) ||
		!slices.Equal(e.Listed, []string{"key"}) {
		t.Errorf("Invoke takes %v, the thunk holds %v, and the marker lists %v", e.Replaceable, e.Fixed, e.Listed)
	}
}
