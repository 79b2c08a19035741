package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/fsnotify/fsnotify"

	"github.com/ptolemygo/ptolemygo/compiler"
)

// settle is how long saves must pause before a run, since an editor or git
// changes several files, or one in several steps.
const settle = 100 * time.Millisecond

// watch generates now and after each change, until it is interrupted.
func watch(cfg compiler.Config, patterns []string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	watcher, err := fsnotify.NewWatcher()
	if err != nil {
		return err
	}
	defer watcher.Close()

	due := time.NewTimer(0)
	var stored []compiler.File
	for {
		select {
		case <-ctx.Done():
			return nil
		case event := <-watcher.Events:
			if isInput(event) && !isAsStored(event.Name, stored) {
				due.Reset(settle)
			}
		case err := <-watcher.Errors:
			// Events may have been lost.
			fmt.Fprintln(os.Stderr, "ptolemygo:", err)
			due.Reset(settle)
		case <-due.C:
			result, err := compile(ctx, cfg, patterns)
			switch {
			case ctx.Err() != nil:
				return nil
			case err != nil && len(watcher.WatchList()) == 0:
				return err // there is nothing to wait for
			case err == nil:
				grew, failure := follow(watcher, result.Inputs)
				if grew {
					// What was saved there since it was read has gone unseen.
					due.Reset(0)
					continue
				}
				stored, err = result.Files, errors.Join(failure, store(result))
			}
			announceRun(err)
		}
	}
}

// follow watches directories, and reports whether any is new.
func follow(watcher *fsnotify.Watcher, dirs []string) (grew bool, err error) {
	before := len(watcher.WatchList())
	for _, dir := range dirs {
		if failure := watcher.Add(dir); failure != nil && !errors.Is(failure, os.ErrNotExist) {
			err = fmt.Errorf("watching %s: %w", dir, failure)
		}
	}
	return len(watcher.WatchList()) > before, err
}

// isInput reports whether an event could change what is generated, or spoil it.
func isInput(event fsnotify.Event) bool {
	switch name := filepath.Base(event.Name); {
	case event.Op == fsnotify.Chmod || name[0] == '.':
		return false
	case strings.HasSuffix(name, ".go") || name == "go.mod" || name == "go.work":
		return true
	}
	info, err := os.Stat(event.Name)
	return err == nil && info.IsDir()
}

// isAsStored reports whether path is a generated file in the state that the last
// run left it, so that a run's own writing does not start another.
func isAsStored(path string, stored []compiler.File) bool {
	i := slices.IndexFunc(stored, func(f compiler.File) bool { return f.Path == path })
	if i < 0 {
		return false
	}
	content, _ := os.ReadFile(path)
	return bytes.Equal(content, stored[i].Content)
}

func announceRun(err error) {
	switch {
	case err == nil:
		fmt.Fprintln(os.Stderr, "ptolemygo: up to date; watching")
		return
	case !errors.Is(err, errSource):
		fmt.Fprintln(os.Stderr, "ptolemygo:", err)
	}
	fmt.Fprintln(os.Stderr, "ptolemygo: there are errors; watching")
}
