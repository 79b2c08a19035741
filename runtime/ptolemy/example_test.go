package ptolemy_test

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// The examples share an event, a function that announces it, and an observer:
//
//	//ptolemy:event replace(dir)
//	type Visit func(ctx context.Context, dir string) (files int)
//
//	//ptolemy:announce Visit
//	func walk(ctx context.Context, dir string, nested ...string) int {
//		if len(nested) == 0 {
//			return 1
//		}
//		return 1 + walk(ctx, nested[0], nested[1:]...)
//	}
//
//	//ptolemy:before Visit
//	func (l *Logger) log(dir string) { fmt.Println(l.Prefix, dir) }
func Example() {
	defer ptolemy.Register(&Logger{"visiting"}).Deregister()
	fmt.Println(walk(context.Background(), "usr", "lib"), "files")
	// Output:
	// visiting usr
	// visiting lib
	// 2 files
}

func ExampleRegister() {
	ctx := context.Background()
	first := ptolemy.Register(&Logger{"first:"})
	second := ptolemy.Register(&Logger{"second:"})
	defer second.Deregister()

	walk(ctx, "usr") // the later registration is the outer one
	first.Deregister()
	walk(ctx, "etc")
	// Output:
	// second: usr
	// first: usr
	// second: etc
}

func ExampleWith() {
	ctx := context.Background()
	logged, reg := ptolemy.With(ctx, &Logger{"visiting"})
	defer reg.Deregister()

	walk(ctx, "etc")
	walk(logged, "usr", "lib")
	// Output:
	// visiting usr
	// visiting lib
}

func ExampleAdvise() {
	hidden := ptolemy.If(func(jp ptolemy.JoinPoint) bool {
		return strings.HasPrefix(ptolemy.Get[string](jp, "dir"), ".")
	})
	skip := func(ptolemy.Call) []any { return []any{0} }
	defer ptolemy.Advise(ptolemy.On[Visit]().And(hidden), skip).Deregister()

	fmt.Println(walk(context.Background(), "home", "src", ".git", "objects"), "files")
	// Output: 2 files
}

func ExampleCompose() {
	lower := func(c ptolemy.Call) []any {
		return c.Replace("dir", strings.ToLower(ptolemy.Get[string](c.JoinPoint, "dir"))).Next()
	}
	report := func(c ptolemy.Call) []any {
		results := c.Next()
		fmt.Println(c.Value("dir"), "holds", results[0])
		return results
	}
	defer ptolemy.Advise(ptolemy.On[Visit](), ptolemy.Compose(lower, report)).Deregister()

	walk(context.Background(), "USR", "LIB")
	// Output:
	// lib holds 1
	// usr holds 2
}

func ExampleStack() {
	dir := func(name string) ptolemy.Pointcut {
		return ptolemy.On[Visit]().And(ptolemy.If(func(jp ptolemy.JoinPoint) bool { return jp.Value("dir") == name }))
	}
	// From the inside out: a visit, any number of libs, then usr or opt.
	pointcut := ptolemy.Stack(ptolemy.On[Visit](), ptolemy.Repeat(dir("lib")), ptolemy.Alt(dir("usr"), dir("opt")))
	defer ptolemy.Advise(pointcut, func(c ptolemy.Call) []any {
		fmt.Println(c.Value("dir"))
		return c.Next()
	}).Deregister()

	walk(context.Background(), "usr", "lib", "go", "src")
	// Output:
	// lib
	// go
}

func ExampleJoinPoint_Return() {
	defer ptolemy.Track[Visit]().Deregister()
	defer ptolemy.Advise(ptolemy.On[Visit](), func(c ptolemy.Call) []any {
		if parent, ok := c.Enclosing(); ok && c.Value("dir") == ".nobackup" {
			parent.Return(0) // the directory that holds the marker counts as empty
		}
		return c.Next()
	}).Deregister()

	fmt.Println(walk(context.Background(), "home", "cache", ".nobackup"), "file")
	// Output: 1 file
}

func ExampleHandlers() {
	defer ptolemy.Register(&Logger{}, ptolemy.Priority(10)).Deregister()
	defer ptolemy.Register(&Logger{}, ptolemy.Once()).Deregister()

	for _, h := range ptolemy.Handlers[Visit]() {
		fmt.Println(h.Kind, h.Name, h.Priority, h.Once, filepath.Base(h.File))
	}
	// Output:
	// before ptolemy_test.(*Logger).log 10 false example_test.go
	// before ptolemy_test.(*Logger).log 0 true example_test.go
}

func ExampleJoinPoint_String() {
	defer ptolemy.Advise(ptolemy.Any(), func(c ptolemy.Call) []any {
		fmt.Println(c.JoinPoint)
		return c.Next()
	}).Deregister()

	walk(context.Background(), "usr")
	// Output: ptolemy_test.Visit in ptolemy_test.walk at example_events_test.go:17
}
