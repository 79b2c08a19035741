// Package atomicfile replaces files so that no reader, and no crash, ever sees
// one half written.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// tempPrefix starts with a dot, so that the go command ignores such a file.
const tempPrefix = ".ptolemygo-tmp-"

// A Change gives a file new content. Nil content removes it.
type Change struct {
	Path    string
	Content []byte
}

// Apply makes a set of changes. It writes all the new content before it
// replaces anything, so a full disk or a read-only directory changes nothing.
func Apply(changes ...Change) (err error) {
	temps := map[string]string{}
	defer func() {
		for _, temp := range temps {
			os.Remove(temp)
		}
	}()
	for _, c := range changes {
		if c.Content != nil {
			temps[c.Path] = filepath.Join(filepath.Dir(c.Path), tempPrefix+rand.Text())
			if err := stage(c, temps[c.Path]); err != nil {
				return &fs.PathError{Op: "write", Path: c.Path, Err: errors.Unwrap(err)}
			}
		}
	}
	for _, c := range changes {
		if c.Content != nil {
			err = os.Rename(temps[c.Path], c.Path)
		} else if err = os.Remove(c.Path); errors.Is(err, fs.ErrNotExist) {
			err = nil // another run was quicker
		}
		if err != nil {
			return err
		}
		delete(temps, c.Path)
	}
	return nil
}

// stage writes the content to temp, with the permissions of the file it replaces.
func stage(c Change, temp string) error {
	if err := os.WriteFile(temp, c.Content, 0o666); err != nil {
		return err
	}
	if old, err := os.Stat(c.Path); err == nil {
		return os.Chmod(temp, old.Mode().Perm())
	}
	return nil
}

// Sweep removes what a killed run has left in a directory. It spares new
// files, which may belong to a run that is under way.
func Sweep(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		if !strings.HasPrefix(e.Name(), tempPrefix) {
			continue
		}
		if info, err := e.Info(); err == nil && time.Since(info.ModTime()) > time.Minute {
			os.Remove(filepath.Join(dir, e.Name()))
		}
	}
}
