// Labels treats join points and advice as values: advice goes in at either end
// of a chain, covers one label or several, returns to an enclosing label, and
// matches patterns over the stack of labels.
//
// The cases are from MinAML (Walker, Zdancewic and Ligatti, 2003).
package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// at matches the points that are marked with one of the labels.
func at(labels ...*label) ptolemy.Pointcut {
	return ptolemy.On[point]().And(ptolemy.If(func(jp ptolemy.JoinPoint) bool {
		return slices.Contains(labels, ptolemy.Get[*label](jp, "l"))
	}))
}

// apply returns advice that proceeds with f(x).
func apply(f func(int) int) ptolemy.Advice {
	return func(c ptolemy.Call) []any {
		return c.Replace("x", f(ptolemy.Get[int](c.JoinPoint, "x"))).Next()
	}
}

var (
	increment = apply(func(x int) int { return x + 1 })
	double    = apply(func(y int) int { return y * 2 })
)

func eitherEnd(ctx context.Context) {
	l := &label{"l"}
	defer ptolemy.Advise(at(l), increment).Deregister()

	first := ptolemy.Advise(at(l), double)
	fmt.Println("y*2 before x+1:", l.pass(ctx, 3))
	first.Deregister()

	last := ptolemy.Advise(at(l), double, ptolemy.Innermost())
	fmt.Println("y*2 after x+1:", l.pass(ctx, 3))
	last.Deregister()
}

func freshLabels(ctx context.Context) {
	a, b, c := &label{"a"}, &label{"b"}, &label{"c"}

	one := ptolemy.Advise(ptolemy.On[point](), increment, ptolemy.For(a))
	fmt.Println("x+1 for a:", a.pass(ctx, 3), b.pass(ctx, 3), c.pass(ctx, 3))
	one.Deregister()

	set := ptolemy.Advise(at(a, c), increment)
	fmt.Println("x+1 for a and c:", a.pass(ctx, 3), b.pass(ctx, 3), c.pass(ctx, 3))
	set.Deregister()
}

func earlyReturn(ctx context.Context) {
	outer, escape := &label{"outer"}, &label{"escape"}
	// cflow makes the outer label leave the frame that Enclosing finds.
	defer ptolemy.Advise(at(escape).And(ptolemy.CflowBelow(at(outer))), func(c ptolemy.Call) []any {
		target, _ := c.Enclosing()
		target.Return(c.Value("x"))
		return nil // not reached
	}).Deregister()

	fmt.Println("4 + (return 3):", outer.mark(ctx, 4, func(ctx context.Context, x int) int {
		return x + escape.pass(ctx, 3)
	}))
}

func stackPatterns(ctx context.Context) {
	f, g, h := &label{"f"}, &label{"g"}, &label{"h"}
	say := func(text string) ptolemy.Advice {
		return func(c ptolemy.Call) []any {
			fmt.Println(" ", text)
			return c.Next()
		}
	}
	direct := ptolemy.Stack(at(h), at(f))
	below := ptolemy.Stack(at(h), ptolemy.Repeat(ptolemy.Any()), at(f))
	defer ptolemy.Advise(below, say("somewhere below f")).Deregister()
	defer ptolemy.Advise(direct, say("called directly by f")).Deregister()

	viaG := func(ctx context.Context, x int) int { return g.mark(ctx, x, h.pass) }
	fmt.Println("f calls h")
	f.mark(ctx, 0, h.pass)
	fmt.Println("f calls g calls h")
	f.mark(ctx, 0, viaG)
	fmt.Println("g calls h")
	viaG(ctx, 0)
}

func main() {
	ctx := context.Background()
	eitherEnd(ctx)
	freshLabels(ctx)
	earlyReturn(ctx)
	stackPatterns(ctx)
}
