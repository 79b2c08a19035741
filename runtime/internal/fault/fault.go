// Package fault holds the faults that are in force, for packages ptolemyfault
// and faulthttp to share.
package fault

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/ptolemygo/ptolemygo/runtime/internal/engine"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// ErrInjected is found by errors.Is in each error that a return gives.
var ErrInjected = errors.New("ptolemyfault: injected error")

// An injected error has the term's text alone as its message.
type injected string

func (e injected) Error() string { return string(e) }
func (e injected) Unwrap() error { return ErrInjected }

// A fault is a pointcut with its terms.
type fault struct {
	pointcut *engine.Node
	terms    []term
	spec     *spec         // the faults that were set with it
	removed  chan struct{} // closed by remove

	// One lock for the choice of a term keeps counts exact, and draws in order.
	mu      sync.Mutex
	used    []int64 // for each term
	draws   *rand.Rand
	matched int64
}

// arm prepares a parsed fault for announcements.
func (f *fault) arm(s *spec) {
	seed := os.Getenv("PTOLEMY_FAULTS_SEED")
	if seed == "" {
		seed = strconv.FormatUint(rand.Uint64(), 10)
	}
	// Each fault has draws of its own, so that adding one does not shift another's.
	f.draws = rand.New(rand.NewChaCha8(sha256.Sum256([]byte(seed + " " + engine.Format(f.pointcut)))))
	f.spec, f.removed, f.used = s, make(chan struct{}), make([]int64, len(f.terms))
}

func (f *fault) returns() bool {
	return slices.ContainsFunc(f.terms, func(t term) bool { return t.action == doReturn })
}

// bind adds the fault's bindings. Only advice can skip a block, and only a start
// sees observed events, so a fault that may return needs both.
func (f *fault) bind(b *engine.Binder) {
	engine.BindStart(b, f.pointcut, f.start, f.start)
	if f.returns() {
		engine.BindAdvice(b, f.pointcut, f.advise, f.advise)
	}
}

// start deals with the announcements that advise does not.
func (f *fault) start(ctx context.Context, jp engine.JoinPoint) (context.Context, func(engine.JoinPoint)) {
	if !f.returns() || !engine.CanFail(jp) {
		f.choose(false).perform(ctx, jp, f.removed)
	}
	return nil, nil
}

// advise deals with the announcements that can be made to fail.
func (f *fault) advise(in engine.Invocation) []any {
	jp := in.JoinPoint()
	if !engine.CanFail(jp) {
		return in.Proceed()
	}
	t := f.choose(true)
	if t.action != doReturn {
		t.perform(engine.ContextOf(jp), jp, f.removed)
		return in.Proceed()
	}
	results, _ := engine.ZeroResults(jp)
	results[len(results)-1] = injected(t.text)
	return results
}

// choose returns the first term that has uses left and wins its draw, and
// spends one use. A return that could not work is passed over.
func (f *fault) choose(canFail bool) term {
	if f.isRemoved() {
		return term{action: doOff} // others of its spec keep it registered
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if canFail || slices.ContainsFunc(f.terms, func(t term) bool { return t.action != doReturn }) {
		f.matched++
	}
	for i, t := range f.terms {
		usable := f.used[i] != t.count && (canFail || t.action != doReturn)
		if usable && (t.percent == 100 || f.draws.Float64()*100 < t.percent) {
			f.used[i]++
			return t
		}
	}
	return term{action: doOff}
}

func (f *fault) isRemoved() bool {
	select {
	case <-f.removed:
		return true
	default:
		return false
	}
}

// perform does any action but return.
func (t term) perform(ctx context.Context, jp engine.JoinPoint, removed <-chan struct{}) {
	switch t.action {
	case doSleep:
		select {
		case <-time.After(t.delay):
		case <-ctx.Done():
		}
	case doPause:
		select {
		case <-removed:
		case <-ctx.Done():
		}
	case doPanic:
		if t.text != "" {
			panic(t.text)
		}
		panic("ptolemyfault: injected panic at " + ptolemy.JoinPoint(jp).String())
	case doPrint:
		fmt.Fprintln(os.Stderr, "ptolemyfault:", ptolemy.JoinPoint(jp))
	}
}
