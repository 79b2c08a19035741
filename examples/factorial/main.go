// Factorial advises a recursive function: handlers nest around it, skip it,
// watch it only under another function, and proceed with other arguments.
//
// The cases are from Wand, Kiczales and Dutchyn's semantics for advice and
// dynamic join points (2004).
package main

import (
	"context"
	"fmt"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// A bracket prints its number on both sides of a call.
type bracket int

//ptolemy:when factCall
func (b bracket) around(n int, next func() int) int {
	fmt.Printf("before%d %d\n", b, n)
	result := next()
	fmt.Printf("after%d %d\n", b, n)
	return result
}

type shortcut struct{}

//ptolemy:when factCall
func (shortcut) zero(n int, next func() int) int {
	_ = next // it never proceeds
	fmt.Println("shortcut", n)
	return 0
}

type underFoo struct{}

//ptolemy:before factCall && cflow(fooCall{n: outer})
func (underFoo) show(outer, n int) { fmt.Println(outer, n) }

type twice struct{}

// sum leaves the recursive calls alone.
//
//ptolemy:when factCall && !cflowbelow(factCall)
func (twice) sum(n int, next func(n int) int) int { return next(n) + next(n+1) }

func main() {
	ctx := context.Background()

	fmt.Println("# two handlers: the later registration is the outer one")
	inner, outer := ptolemy.Register(bracket(2)), ptolemy.Register(bracket(1))
	fmt.Println("result", fact(ctx, 3))
	outer.Deregister()

	fmt.Println("# an outer handler that never proceeds")
	outer = ptolemy.Register(shortcut{})
	fmt.Println("result", fact(ctx, 3))
	outer.Deregister()
	inner.Deregister()

	fmt.Println("# fact in the control flow of foo")
	reg := ptolemy.Register(underFoo{})
	fmt.Println("result", fact(ctx, 6)+foo(ctx, 4))
	reg.Deregister()

	fmt.Println("# proceeding twice, with 3 and with 4")
	reg = ptolemy.Register(twice{})
	fmt.Println("result", fact(ctx, 3))
	reg.Deregister()
}
