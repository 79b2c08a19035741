//go:build ptolemy

package main

import "context"

// step is announced around each step of a job.
//
//ptolemy:event
type step func(ctx context.Context, name string)

// run does a step that consists of other steps.
//
//ptolemy:announce step
func run(ctx context.Context, name string, parts ...string) {
	for _, part := range parts {
		run(ctx, part)
	}
}
