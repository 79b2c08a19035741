package ptolemy_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// A wrong argument must fail where it is given, not in some later announcement.
func TestWrongArgumentsPanicAtOnce(t *testing.T) {
	for _, test := range []struct {
		name string
		call func()
		want string
	}{
		{"If", func() { ptolemy.If(nil) }, "If needs a predicate"},
		{"Stack", func() { ptolemy.Stack(nil) }, "nil is not a Pattern"},
		{"Alt", func() { ptolemy.Alt(ptolemy.Any(), nil) }, "nil is not a Pattern"},
		{"Repeat", func() { ptolemy.Repeat(nil) }, "nil is not a Pattern"},
		{"Not", func() { ptolemy.Not(ptolemy.Pointcut{}) }, "the zero Pointcut"},
		{"Advise", func() { ptolemy.Advise(ptolemy.Any(), nil) }, "nil Advice"},
		{"Compose", func() { ptolemy.Compose(nil) }, "nil Advice"},
		{"On", on[int], "int is not a compiled event"},
		{"Active", active[*Visit], "*ptolemy_test.Visit is not a compiled event"},
	} {
		t.Run(test.name, func(t *testing.T) {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, test.want) {
					t.Errorf("got the panic %q, want %q", got, test.want)
				}
			}()
			test.call()
		})
	}
}

// The compiler refuses a type that is not an event, unless a type parameter hides it.
func on[E any]()     { ptolemy.On[E]() }
func active[E any]() { ptolemy.Active[E]() }

func TestGetNil(t *testing.T) {
	defer ptolemy.Advise(ptolemy.On[Visit](), func(c ptolemy.Call) []any {
		jp := c.Replace("ctx", nil).JoinPoint
		if ctx := ptolemy.Get[context.Context](jp, "ctx"); ctx != nil {
			t.Errorf("got %v, want nil", ctx)
		}
		return []any{ptolemy.Get[int](jp, "ctx")}
	}).Deregister()

	defer func() {
		const want = "ptolemy: variable ctx of ptolemy_test.Visit has type <nil>, not int"
		if got := recover(); got != want {
			t.Errorf("got the panic %v, want %q", got, want)
		}
	}()
	walk(t.Context(), "usr")
}
