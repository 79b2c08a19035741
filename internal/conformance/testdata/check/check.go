// Package check holds the assertions that the suite shares.
package check

import (
	"fmt"
	"reflect"
	"strings"
	"sync"
	"testing"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

var (
	mu    sync.Mutex
	notes []string
)

// Note records that something happened.
func Note(values ...any) {
	mu.Lock()
	defer mu.Unlock()
	notes = append(notes, strings.TrimSuffix(fmt.Sprintln(values...), "\n"))
}

// Take returns the notes so far, joined by "; ", and forgets them.
func Take() string {
	mu.Lock()
	defer mu.Unlock()
	all := strings.Join(notes, "; ")
	notes = nil
	return all
}

// Noted checks what [Take] returns.
func Noted(t *testing.T, want string) {
	t.Helper()
	if got := Take(); got != want {
		t.Errorf("noted:\n got %s\nwant %s", got, want)
	}
}

// Equal checks that two values are deeply equal.
func Equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// All prints the results of a call, for [Equal].
func All(results ...any) string { return strings.TrimSuffix(fmt.Sprintln(results...), "\n") }

// Panics checks that f panics with a message that has all the given parts.
func Panics(t *testing.T, f func(), parts ...string) {
	t.Helper()
	r := Recovered(f)
	if r == nil {
		t.Errorf("no panic, want one with %q", parts)
		return
	}
	for _, part := range parts {
		if !strings.Contains(fmt.Sprint(r), part) {
			t.Errorf("the panic %q lacks %q", fmt.Sprint(r), part)
		}
	}
}

// Recovered returns what f panics with, or nil.
func Recovered(f func()) (r any) {
	defer func() { r = recover() }()
	f()
	return nil
}

// Keep ends a registration when the test ends.
func Keep(t *testing.T, r *ptolemy.Registration) *ptolemy.Registration {
	t.Cleanup(func() {
		r.Deregister()
		Take()
	})
	return r
}

// Register registers an observer until the test ends.
func Register(t *testing.T, observer any, opts ...ptolemy.Option) *ptolemy.Registration {
	return Keep(t, ptolemy.Register(observer, opts...))
}
