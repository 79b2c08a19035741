package compiler_test

import (
	"context"
	"fmt"
	"log"
	"path/filepath"

	"github.com/ptolemygo/ptolemygo/compiler"
)

func ExampleGenerate() {
	result, err := compiler.Generate(context.Background(), compiler.Config{Dir: "../examples/tutorial"})
	if err != nil {
		log.Fatal(err)
	}
	for _, d := range result.Diagnostics {
		fmt.Printf("%s: %s\n", d.Pos, d.Message)
	}
	for _, f := range result.Files {
		fmt.Println(filepath.Base(f.Source), "gives", filepath.Base(f.Path))
	}
	// Output:
	// mail.go gives mail.ptolemy.api.go
	// mail.go gives mail.ptolemy.go
	// observers.go gives observers.ptolemy.go
}

func ExampleMap() {
	events, diagnostics, err := compiler.Map(context.Background(), compiler.Config{Dir: "../examples/drawing"}, "./...")
	if err != nil || len(diagnostics) > 0 {
		log.Fatal(err, diagnostics)
	}
	for _, e := range events {
		fmt.Printf("%s: sites %d, handlers %d\n", e.Name, len(e.Sites), len(e.Handlers))
	}
	// Output:
	// shapes.Change: sites 2, handlers 1
	// shapes.Move: sites 1, handlers 1
}
