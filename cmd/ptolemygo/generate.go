package main

import (
	"context"
	"errors"
	"flag"
	"path/filepath"

	"github.com/ptolemygo/ptolemygo/compiler"
	"github.com/ptolemygo/ptolemygo/internal/atomicfile"
)

var generateCommand = &command{
	name: "generate", usage: "[-tags list] [-watch] [packages]", summary: "write, update and remove generated files",
	help: `Generate compiles the named packages, by default the one in the current
directory, for every platform and with their tests. It writes the files that
have changed and removes those that are no longer needed. A package with
errors keeps the files that it had.`,
	run: runGenerate,
}

// configFlags adds the flags that say how to load packages.
func configFlags(flags *flag.FlagSet) *compiler.Config {
	cfg := &compiler.Config{}
	flags.Func("tags", "a comma-separated `list` of build tags, as for go build", func(tags string) error {
		cfg.BuildFlags = append(cfg.BuildFlags, "-tags="+tags)
		return nil
	})
	return cfg
}

// compile runs the compiler for committed files, with progress on a terminal.
func compile(ctx context.Context, cfg compiler.Config, patterns []string) (*compiler.Result, error) {
	var stop func()
	cfg.Progress, stop = startProgress()
	defer stop()
	return compiler.Generate(ctx, cfg, patterns...)
}

func runGenerate(c *command, args []string) error {
	flags := c.flags()
	cfg := configFlags(flags)
	watching := flags.Bool("watch", false, "generate again whenever a file is saved, until interrupted")
	patterns, err := c.parse(flags, args)
	if err != nil {
		return err
	}
	if *watching {
		return watch(*cfg, patterns)
	}
	result, err := compile(context.Background(), *cfg, patterns)
	if err != nil {
		return err
	}
	return store(result)
}

// store writes a result's files, one directory at a time, and prints its errors.
func store(result *compiler.Result) error {
	printDiagnostics(result.Diagnostics)
	var dirs []string
	changes := map[string][]atomicfile.Change{}
	for _, f := range result.Files {
		dir := filepath.Dir(f.Path)
		if _, seen := changes[dir]; !seen {
			dirs, changes[dir] = append(dirs, dir), nil
		}
		if !f.Current() {
			changes[dir] = append(changes[dir], atomicfile.Change{Path: f.Path, Content: f.Content})
		}
	}
	var errs []error
	for _, dir := range dirs {
		atomicfile.Sweep(dir)
		errs = append(errs, atomicfile.Apply(changes[dir]...))
	}
	if err := errors.Join(errs...); err != nil || len(result.Diagnostics) == 0 {
		return err
	}
	return errSource
}
