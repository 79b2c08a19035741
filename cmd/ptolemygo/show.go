package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ptolemygo/ptolemygo/compiler"
)

var showCommand = &command{
	name: "show", usage: "[-tags list] file.go", summary: "print what is generated for a file",
	help: `Show prints what generate would write for one source file, and writes nothing.
If that is several files, a comment line names each.`,
	run: runShow,
}

func runShow(c *command, args []string) error {
	flags := c.flags()
	cfg := configFlags(flags)
	args, err := c.parse(flags, args)
	if err != nil {
		return err
	}
	if len(args) != 1 || !strings.HasSuffix(args[0], ".go") {
		return usageError("show takes one Go file")
	}
	path, err := filepath.Abs(args[0])
	if err != nil {
		return err
	}
	if _, err := os.Stat(args[0]); err != nil {
		return err
	}
	cfg.Dir = filepath.Dir(path)
	result, err := compile(context.Background(), *cfg, nil)
	if err != nil {
		return err
	}
	if printDiagnostics(result.Diagnostics); len(result.Diagnostics) > 0 {
		return errSource
	}
	files := slices.DeleteFunc(result.Files, func(f compiler.File) bool { return f.Source != path || f.Content == nil })
	if len(files) == 0 {
		fmt.Fprintf(os.Stderr, "ptolemygo: nothing is generated for %s\n", args[0])
	}
	for i, f := range files {
		if i > 0 {
			fmt.Println()
		}
		if len(files) > 1 {
			fmt.Printf("// ==> %s <==\n\n", filepath.Base(f.Path))
		}
		os.Stdout.Write(f.Content)
	}
	return nil
}
