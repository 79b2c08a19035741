// Generics chooses handlers by the type at which a generic function runs, even
// when its caller is generic too. It also picks out everything but one function,
// the inner function of a curried one, and calls by their control flow.
//
// The cases are from AspectFun, which weaves a polymorphic language by type.
package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

func name(jp ptolemy.JoinPoint) string { return strings.TrimPrefix(jp.Func(), "main.") }

type tracer struct{}

//ptolemy:before any
func (tracer) enter(jp ptolemy.JoinPoint) { fmt.Println("entering", name(jp)) }

//ptolemy:before call[string] && within(f)
func (tracer) argument(x string) { fmt.Printf("argument %q\n", x) }

type allButF struct{}

//ptolemy:before any && !within(f)
func (allButF) enter(jp ptolemy.JoinPoint) { fmt.Println("entering", name(jp)) }

type curried struct{}

//ptolemy:before call[int] && within(add)
func (curried) argument(x int) { fmt.Println("second argument", x) }

type flow struct{}

//ptolemy:before call && within(f) && cflow(call && within(h))
func (flow) inside(x any) { fmt.Println("f inside h:", x) }

//ptolemy:before call && within(f) && !cflow(call && within(h))
func (flow) outside(x any) { fmt.Println("f outside h:", x) }

func main() {
	ctx := context.Background()
	calls := func() {
		f(ctx, 10)
		f(ctx, "c")
		h(ctx, "d")
	}

	fmt.Println("# everything, and f at string")
	reg := ptolemy.Register(tracer{})
	calls()
	reg.Deregister()

	fmt.Println("# everything but f")
	reg = ptolemy.Register(allButF{})
	calls()
	reg.Deregister()

	fmt.Println("# inside and outside the control flow of h")
	reg = ptolemy.Register(flow{})
	calls()
	reg.Deregister()

	fmt.Println("# the inner function of add")
	reg = ptolemy.Register(curried{})
	addOne := add(1)
	fmt.Println("add(1) is made")
	fmt.Println("result", addOne(ctx, 2))
	reg.Deregister()
}
