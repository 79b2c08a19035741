// This program uses all that generated code can ask of the runtime.
package main

import (
	"context"
	"fmt"

	"example.com/m/observers"
	"example.com/m/store"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

type outer struct {
	observers.Log
	observers.Kinds
}

func (*outer) Loading(key string) { fmt.Println("overridden", key) }

type upper struct{}

func (upper) HandleLoad(ctx context.Context, key string, size int, next store.LoadThunk) (string, error) {
	return next.Invoke(ctx, key+"!")
}

func main() {
	ctx := context.Background()
	fmt.Println(store.Sum(ctx, 1, -1, 2))

	first, second := &observers.Last[int]{}, &observers.Last[int]{}
	ptolemy.Register(first)
	ptolemy.Register(second)
	fmt.Println(store.Sum(ctx, 3, 4))
	fmt.Println(first.Value, second.Value)

	reg := ptolemy.Register(&outer{})
	store.RegisterLoad(upper{}, ptolemy.Once())
	fmt.Println(store.Refresh(ctx, "k", 1, true))
	fmt.Println(store.Sum(ctx, 1, -1, 9))
	fmt.Println(store.Twice(ctx, 13))
	reg.Deregister()

	fmt.Println(store.First(ctx, &observers.Kinds{}, "a", "b"))

	tally := &observers.Tally{}
	reg = ptolemy.Register(tally)
	fmt.Println(store.Get(ctx, "k", 2))
	fmt.Println(store.Refresh(ctx, "k", 3, false))
	fmt.Println(tally.N)
	reg.Deregister()

	// So many after handlers are unrolled.
	for n := range 5 {
		ptolemy.Register(&observers.Odd{N: 2*n + 1})
		ptolemy.Register(&observers.Even{N: 2*n + 2})
	}
	fmt.Println(store.Get(ctx, "k", 2))
	fmt.Println(store.Refresh(ctx, "k", 3, false))

	store.OnStep(func(ctx context.Context, n int, next store.StepThunk) error {
		next.Invoke(ctx)
		return next.Invoke(ctx)
	})
	fmt.Println(store.Sum(ctx, 5))
	fmt.Println(store.Twice(ctx, 4))
	last := &observers.Last[string]{}
	fmt.Println(store.Scoped(last))
	fmt.Println(last.Value)
}
