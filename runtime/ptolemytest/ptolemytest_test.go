package ptolemytest_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemytest"
)

var (
	errDisk = errors.New("disk full")
	errNet  = errors.New("no route")
	loads   = ptolemy.On[load]()
)

// errorsOf returns the errors of n loads.
func errorsOf(ctx context.Context, n int) (errs []error) {
	for range n {
		_, err := size(ctx, "key")
		errs = append(errs, err)
	}
	return errs
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRegisterLastsForTheTest(t *testing.T) {
	r := &retry{}
	t.Run("inside", func(t *testing.T) {
		ptolemytest.Register(t, r)
		size(t.Context(), "key")
	})
	size(t.Context(), "key")
	equal(t, r.attempts, 1)
}

func TestWithSeesOnlyItsContext(t *testing.T) {
	r := &retry{}
	var ctx context.Context
	t.Run("inside", func(t *testing.T) {
		ctx = ptolemytest.With(t, t.Context(), r)
		size(ctx, "key")
		equal(t, r.attempts, 1)
		size(t.Context(), "key")
	})
	size(ctx, "key")
	equal(t, r.attempts, 1)
}

func TestFailCounts(t *testing.T) {
	for n, want := range map[int][]error{
		1:                  {errDisk, nil, nil},
		2:                  {errDisk, errDisk, nil},
		ptolemytest.Always: {errDisk, errDisk, errDisk},
	} {
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			ptolemytest.Fail(t, loads, errDisk, n)
			equal(t, errorsOf(t.Context(), 3), want)
		})
	}
	equal(t, errorsOf(t.Context(), 1), []error{nil})
}

func TestFailSkipsTheBlock(t *testing.T) {
	ptolemytest.Fail(t, loads, errDisk, 1)
	if n, err := size(t.Context(), "panic"); n != 0 || err != errDisk {
		t.Errorf("got %d, %v", n, err)
	}
}

func TestFaultsTakeTurns(t *testing.T) {
	ptolemytest.Fail(t, loads, errDisk, 1)
	ptolemytest.Fail(t, loads, errNet, 2)
	equal(t, errorsOf(t.Context(), 4), []error{errDisk, errNet, errNet, nil})
}

func TestFaultIsInsideHandlers(t *testing.T) {
	r := &retry{}
	ptolemytest.Register(t, r, ptolemy.Priority(-100))
	ctx := ptolemytest.FailIn(t, t.Context(), loads, errDisk, 2)
	equal(t, errorsOf(ctx, 1), []error{nil})
	equal(t, r.attempts, 3)

	ctx = ptolemytest.FailIn(t, t.Context(), loads, errNet, 1, ptolemy.Priority(0))
	equal(t, errorsOf(ctx, 1), []error{errNet})
	equal(t, r.attempts, 3)
}

func TestParallelTestsKeepTheirFaults(t *testing.T) {
	for i := range 8 {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			t.Parallel()
			own := fmt.Errorf("fault %d", i)
			ctx := ptolemytest.FailIn(t, t.Context(), loads, own, 10+i)
			ctx, rec := ptolemytest.RecordIn(t, ctx, loads)
			equal(t, errorsOf(t.Context(), 1), []error{nil})

			var failed atomic.Int64
			var wg sync.WaitGroup
			for range 50 {
				wg.Go(func() {
					if _, err := size(ctx, "key"); err == own {
						failed.Add(1)
					} else if err != nil {
						t.Errorf("got another test's %v", err)
					}
				})
			}
			wg.Wait()
			equal(t, int(failed.Load()), 10+i)
			equal(t, len(rec.Announcements()), 50)
		})
	}
}

// A trial is a test whose failures are collected.
type trial struct {
	testing.TB
	failures []string
	cleanups []func()
	skipped  bool
}

func (t *trial) Cleanup(f func())  { t.cleanups = append(t.cleanups, f) }
func (t *trial) Skipped() bool     { return t.skipped }
func (t *trial) Fatal(args ...any) { t.Fatalf("%s", fmt.Sprint(args...)) }

func (t *trial) Errorf(format string, args ...any) {
	t.failures = append(t.failures, fmt.Sprintf(format, args...))
}

func (t *trial) Fatalf(format string, args ...any) {
	t.Errorf(format, args...)
	runtime.Goexit()
}

func TestFailingPaths(t *testing.T) {
	for _, test := range []struct {
		name string
		body func(*trial)
		want string // in the only failure, if there is one
	}{
		{"never reached", func(t *trial) { ptolemytest.Fail(t, loads, errDisk, 1) }, `the fault "disk full" was never reached`},
		{"another context", func(t *trial) {
			ptolemytest.FailIn(t, t.Context(), loads, errDisk, ptolemytest.Always)
			size(t.Context(), "key")
		}, "derives from the one FailIn returned"},
		{"behind another fault", func(t *trial) {
			ptolemytest.Fail(t, loads, errDisk, ptolemytest.Always)
			ptolemytest.Fail(t, loads, errNet, 1)
			errorsOf(t.Context(), 2)
		}, `"no route" was never reached`},
		{"nil error", func(t *trial) { ptolemytest.Fail(t, loads, nil, 1) }, "needs an error"},
		{"zero count", func(t *trial) { ptolemytest.Fail(t, loads, errDisk, 0) }, "cannot happen 0 times"},
		{"negative count", func(t *trial) { ptolemytest.FailIn(t, t.Context(), loads, errDisk, -1) }, "cannot happen -1 times"},
		{"partly used", func(t *trial) {
			ptolemytest.Fail(t, loads, errDisk, 2)
			size(t.Context(), "key")
		}, ""},
		{"skipped", func(t *trial) {
			ptolemytest.Fail(t, loads, errDisk, 1)
			t.skipped = true
		}, ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			tr := &trial{TB: t}
			var wg sync.WaitGroup
			wg.Go(func() { test.body(tr) })
			wg.Wait()
			for _, cleanup := range slices.Backward(tr.cleanups) {
				cleanup()
			}
			if len(tr.failures) != min(len(test.want), 1) || !strings.Contains(strings.Join(tr.failures, ""), test.want) {
				t.Errorf("got failures %q, want %q", tr.failures, test.want)
			}
			equal(t, ptolemy.Handlers[load](), nil)
		})
	}
}

func TestFaultOnEventWithoutError(t *testing.T) {
	ptolemytest.Fail(t, ptolemy.On[flush](), errDisk, 1)
	defer func() {
		equal(t, recover(), "ptolemy: ptolemytest_test.flush cannot fail: its last result is not an error")
	}()
	size(t.Context(), "")
}

func TestRecord(t *testing.T) {
	ptolemytest.Fail(t, loads, errDisk, 1)
	rec := ptolemytest.Record(t, ptolemy.Any())
	size(t.Context(), "a")
	early := rec.Announcements()
	size(t.Context(), "")
	func() {
		defer func() { equal(t, recover(), "panic") }()
		size(t.Context(), "panic")
	}()

	want := []ptolemytest.Announcement{
		{Event: "ptolemytest_test.load", Values: map[string]any{"key": "a"}, Results: []any{0, errDisk}},
		{Event: "ptolemytest_test.load", Values: map[string]any{"key": ""}, Results: []any{0, nil}},
		{Event: "ptolemytest_test.flush"},
		{Event: "ptolemytest_test.load", Values: map[string]any{"key": "panic"}},
	}
	equal(t, rec.Announcements(), want)
	equal(t, early, want[:1])
}

func TestRecordKeepsAnAnnouncementsOwnValues(t *testing.T) {
	rec := ptolemytest.Record(t, ptolemy.CflowBelow(loads))
	nest := func(c ptolemy.Call) []any {
		size(ptolemy.Get[context.Context](c.JoinPoint, "ctx"), "inner")
		return c.Next()
	}
	ptolemytest.Register(t, ptolemy.Bind(loads, nest), ptolemy.Once())
	size(t.Context(), "outer")
	equal(t, rec.Announcements(), []ptolemytest.Announcement{
		{Event: "ptolemytest_test.load", Values: map[string]any{"key": "inner"}, Results: []any{5, nil}},
	})
}

func TestHandlersReportTheTestsLine(t *testing.T) {
	_, file, line, _ := runtime.Caller(0)
	ptolemytest.Fail(t, loads, errDisk, 1)
	ctx := ptolemytest.FailIn(t, t.Context(), loads, errDisk, 1)
	ptolemytest.Register(t, &retry{})
	ptolemytest.With(t, ctx, &retry{})
	ptolemytest.Record(t, loads)
	ptolemytest.RecordIn(t, ctx, loads)

	var offsets []int
	for _, h := range ptolemy.Handlers[load]() {
		equal(t, h.File, file)
		offsets = append(offsets, h.Line-line)
	}
	equal(t, offsets, []int{6, 5, 4, 3, 1, 2})
	size(ctx, "key")
}
