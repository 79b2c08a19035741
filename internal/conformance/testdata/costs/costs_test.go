//go:build ptolemy

// Package costs holds the manual's table of allocations to the truth.
package costs

import (
	"context"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"example.com/m/check"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

//ptolemy:event
type Load func(ctx context.Context, key string, limit int) (n int, err error)

//ptolemy:event extends(Load)
type Reload func(ctx context.Context, key string, limit int) (n int, err error)

//ptolemy:event observe
type Query func(ctx context.Context, key string) (n int, err error)

//ptolemy:event observe extends(Query)
type Explain func(ctx context.Context, key string) (n int, err error)

//ptolemy:event
type Request func(ctx context.Context, user string)

var (
	key   = "too long to be boxed for free"
	calls int
)

//ptolemy:announce Load
func load(ctx context.Context, key string, limit int) (int, error) { return 1, nil }

//ptolemy:announce Reload
func reload(ctx context.Context, key string, limit int) (int, error) { return 1, nil }

//ptolemy:announce Explain
func explain(ctx context.Context, key string) (int, error) { return 1, nil }

//ptolemy:announce Request
func request(ctx context.Context, user string, f func(context.Context)) { f(ctx) }

// query has variables that would escape from a block that could be kept.
func query(ctx context.Context, key string) (n int, err error) {
	var buffer [64]byte
	rest := buffer[:]
	ptolemy.Announce[Query](ctx, key)
	{
		rest = rest[copy(rest, key):]
		return len(rest), nil
	}
}

// loadInto is the same for an ordinary event, whose block assigns a variable.
func loadInto(ctx context.Context, key string, limit int) (n int, err error) {
	extra := 2
	ptolemy.Announce[Load](ctx, key, limit)
	{
		extra++
		return extra + len(key), nil
	}
}

type (
	named    struct{}
	starts   struct{}
	hooks    struct{}
	bare     struct{}
	metering struct{}
	tested   struct{}
	wraps    struct{}
	located  struct{}
	anywhere struct{}
	auditor  struct{}
	replacer struct{}
)

// A branch that is not taken must not cost the others anything.
func look(jp ptolemy.JoinPoint) {
	calls += len(jp.Event()) + len(jp.Func())
	if calls < 0 {
		outer, _ := jp.Enclosing()
		v, _ := jp.Lookup("key")
		outer.Return(jp.Value("key"), v, jp.Results(), jp.Err(), jp.Names(), ptolemy.Get[string](jp, "key"), jp.String())
	}
}

//ptolemy:when Load
func (named) wrap(ctx context.Context, jp ptolemy.JoinPoint, next func(ctx context.Context) error) error {
	look(jp)
	return next(ctx)
}

//ptolemy:after Load || Query
func (named) after(jp ptolemy.JoinPoint) {
	if jp.Err() == nil {
		look(jp)
	}
}

//ptolemy:before Load || Query
func (starts) start(ctx context.Context) (context.Context, func(n int)) {
	return ctx, func(int) { calls++ }
}

//ptolemy:before Load || Query
//ptolemy:after Load || Query
func (hooks) count(key string) { calls++ }

//ptolemy:before any
//ptolemy:after any
func (bare) count() { calls++ }

//ptolemy:before any
func (metering) begin(ctx context.Context, key string) { calls++ }

//ptolemy:after any
func (metering) end(n int, err error) { calls++ }

//ptolemy:after Load && cflow(Request)
func (tested) count(key string) { calls++ }

//ptolemy:when Load
func (wraps) wrap(next func()) { calls++; next() }

//ptolemy:before Load || Query
func (located) start() func(jp ptolemy.JoinPoint) { return look }

//ptolemy:when any
func (anywhere) wrap(ctx context.Context, key string, jp ptolemy.JoinPoint, next func(ctx context.Context) error) error {
	look(jp)
	return next(ctx)
}

//ptolemy:after any
func (anywhere) after(jp ptolemy.JoinPoint, n int, err error) { look(jp) }

//ptolemy:after Load && cflow(Request)
func (auditor) audit(user, key string) { calls++ }

//ptolemy:when any
func (replacer) wrap(next func() (int, error)) (int, error) { calls++; return next() }

func watch(ctx context.Context, _ ptolemy.JoinPoint) (context.Context, func(ptolemy.JoinPoint)) {
	return ctx, look
}

type runner = func(context.Context)

func loading(ctx context.Context)     { load(ctx, key, 1000) }
func loadingInto(ctx context.Context) { loadInto(ctx, key, 1000) }
func reloading(ctx context.Context)   { reload(ctx, key, 1000) }
func querying(ctx context.Context)    { query(ctx, key) }
func explaining(ctx context.Context)  { explain(ctx, key) }

// A row checks each way of announcing against the count in the manual.
type row struct {
	*testing.T
	want int
}

func (r row) costs(ctx context.Context, runners ...runner) {
	r.Helper()
	for i, run := range runners {
		calls = 0
		if got := int(testing.AllocsPerRun(20, func() { run(ctx) })); got != r.want || calls == 0 {
			r.Errorf("announcement %d: %d allocations and %d calls, want %d allocations", i, got, calls, r.want)
		}
	}
}

// registered checks announcements with n registrations of an observer.
func (r row) registered(n int, observer any, runners ...runner) {
	r.Helper()
	for range n {
		defer ptolemy.Register(observer).Deregister()
	}
	r.costs(r.Context(), runners...)
}

func (r row) inRequest(observer any) {
	check.Register(r.T, observer)
	request(r.Context(), key, func(ctx context.Context) { r.costs(ctx, loading) })
}

// rows has a check for each row of the table, by how it begins.
var rows = map[string]func(row){
	"a handler of an event": func(r row) { r.registered(2, named{}, loading, querying) },
	"thirty starts":         func(r row) { r.registered(30, starts{}, loading, loadingInto, querying) },
	"`before`, `after` or a start on a parent": func(r row) {
		r.registered(2, hooks{}, reloading, explaining)
		r.registered(2, starts{}, reloading, explaining)
	},
	"`before` or `after` with no `JoinPoint`": func(r row) {
		r.registered(2, bare{}, loading, loadingInto, querying)
		r.registered(2, metering{}, loading, loadingInto, querying)
	},
	"a `cflow` test": func(r row) { r.inRequest(tested{}) },
	"`With` or `Scoped`": func(r row) {
		check.Register(r.T, hooks{})
		ctx, reg := ptolemy.With(r.Context(), hooks{})
		check.Keep(r.T, reg)
		r.costs(ctx, loading, querying)
		ctx, scoped := ptolemy.Scoped(ctx)
		check.Register(r.T, named{}, scoped)
		r.costs(ctx, loading, querying)
	},
	"neighbouring `when`": func(r row) { r.registered(3, wraps{}, reloading) },
	"an end that takes":   func(r row) { r.registered(1, located{}, loading, loadingInto, querying) },
	"ten handlers": func(r row) {
		r.registered(5, anywhere{}, loading, querying)
		for range 10 {
			check.Keep(r.T, ptolemy.Watch(ptolemy.Any(), watch))
		}
		r.costs(r.Context(), loading, loadingInto, querying)
	},
	"`before` or `after` that takes": func(r row) { r.inRequest(auditor{}) },
	"`when` on `any` that returns":   func(r row) { r.registered(1, replacer{}, loading) },
	"leaving a frame": func(r row) {
		check.Keep(r.T, ptolemy.Track[Load]())
		check.Keep(r.T, ptolemy.Track[Query]())
		r.registered(1, bare{}, loading, querying)
	},
	"advice that": func(r row) {
		r.registered(1, ptolemy.Bind(ptolemy.Any(), func(c ptolemy.Call) []any { calls++; return c.Next() }), loading)
	},
	"a whole request": func(r row) {
		r.costs(r.Context(), func(ctx context.Context) {
			ctx, reg := ptolemy.With(ctx, &metered)
			loading(ctx)
			reg.Deregister()
		})
	},
	"`Watch` with an `If`": func(r row) {
		always := ptolemy.If(func(ptolemy.JoinPoint) bool { return true })
		check.Keep(r.T, ptolemy.Watch(ptolemy.On[Query]().And(always), watch))
		r.costs(r.Context(), func(ctx context.Context) { query(ctx, "") })
	},
}

type meter struct{ _ int }

var metered meter

//ptolemy:after Load
func (*meter) count(key string) { calls++ }

func TestTable(t *testing.T) {
	manual, err := os.ReadFile("pointcuts.md")
	if err != nil {
		t.Fatal(err)
	}
	table := regexp.MustCompile(`(?m)^\| (.*) \| (\d+) \|$`).FindAllStringSubmatch(string(manual), -1)
	checked := 0
	for _, cells := range table {
		want, _ := strconv.Atoi(cells[2])
		for start, test := range rows {
			if strings.HasPrefix(cells[1], start) {
				t.Run(start, func(t *testing.T) { test(row{t, want}) })
				checked++
			}
		}
	}
	if checked != len(table) || checked != len(rows) {
		t.Errorf("the manual has %d rows and the test %d, and %d match", len(table), len(rows), checked)
	}
}
