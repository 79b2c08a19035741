// Combinators builds pointcuts and advice with ordinary functions. Its own
// version of cflowbelow needs only a predicate and the enclosing frames.
//
// The case is from AspectScheme (Dutchyn, Tucker and Krishnamurthi, 2006).
package main

import (
	"context"
	"fmt"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

type predicate = func(ptolemy.JoinPoint) bool

// named holds for the steps with a given name.
func named(name string) predicate {
	return func(jp ptolemy.JoinPoint) bool { return jp.Value("name") == name }
}

// below holds if p does for some enclosing step.
func below(p predicate) predicate {
	return func(jp ptolemy.JoinPoint) bool {
		outer, ok := jp.Enclosing()
		return ok && (p(outer) || below(p)(outer))
	}
}

// where matches the steps for which all the predicates hold.
func where(predicates ...predicate) ptolemy.Pointcut {
	pointcut := ptolemy.On[step]()
	for _, p := range predicates {
		pointcut = pointcut.And(ptolemy.If(p))
	}
	return pointcut
}

// times returns advice that runs a step n times.
func times(n int) ptolemy.Advice {
	return func(c ptolemy.Call) []any {
		for range n {
			c.Next()
		}
		return nil
	}
}

func trace(c ptolemy.Call) []any {
	fmt.Println("  running", c.Value("name"))
	return c.Next()
}

func main() {
	// No pointcut asks about control flow, so ask for the frames that below reads.
	defer ptolemy.Track[step]().Deregister()
	releaseTests := where(named("test"), below(named("release")))
	defer ptolemy.Advise(releaseTests, ptolemy.Compose(times(3), trace)).Deregister()

	for _, job := range []string{"commit", "release"} {
		fmt.Println(job)
		run(context.Background(), job, "build", "test")
	}
}
