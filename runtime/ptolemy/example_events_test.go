//go:build ptolemy

package ptolemy_test

import (
	"context"
	"fmt"
)

// Visit is announced around the visit to each directory.
//
//ptolemy:event replace(dir)
type Visit func(ctx context.Context, dir string) (files int)

// walk visits a chain of nested directories, each of which has one file.
//
//ptolemy:announce Visit
func walk(ctx context.Context, dir string, nested ...string) int {
	if len(nested) == 0 {
		return 1
	}
	return 1 + walk(ctx, nested[0], nested[1:]...)
}

// A Logger prints each visit.
type Logger struct{ Prefix string }

//ptolemy:before Visit
func (l *Logger) log(dir string) { fmt.Println(l.Prefix, dir) }
