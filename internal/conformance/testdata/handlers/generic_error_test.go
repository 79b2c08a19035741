//go:build ptolemy

package handlers

import (
	"io"
	"testing"

	"example.com/m/check"
)

//ptolemy:event
type yield[T any] func() T

//ptolemy:event extends(yield[error])
type yieldError func() error

//ptolemy:announce yield[error]
func yieldsAsParent() error { check.Note("block"); return nil }

//ptolemy:announce yieldError
func yieldsAsChild() error { check.Note("block"); return nil }

type yieldWatcher struct{}

//ptolemy:before yield[error]
func (yieldWatcher) watch() { check.Note("before") }

type yieldGuard struct{}

//ptolemy:before yield[error]
func (yieldGuard) refuse() error { return io.EOF }

func TestBeforeWhereAResultParameterIsError(t *testing.T) {
	check.Register(t, yieldWatcher{})
	check.Equal(t, check.All(yieldsAsParent(), yieldsAsChild()), "<nil> <nil>")
	check.Noted(t, "before; block; before; block")
	check.Register(t, yieldGuard{})
	check.Equal(t, check.All(yieldsAsParent(), yieldsAsChild()), "EOF EOF")
	check.Noted(t, "")
}
