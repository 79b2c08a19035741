// Package retry repeats operations that the disk has failed.
package retry

import (
	"context"
	"errors"
	"syscall"
	"time"

	_ "github.com/ptolemygo/ptolemygo/examples/kvstore/store" // for the directive
)

// A Policy is an observer that tries again after an I/O error.
type Policy struct {
	Attempts int           // in all
	Pause    time.Duration // between two
}

// retry deals only in errors. The value of a Get passes through it.
//
//ptolemy:when store.Get || store.Change
func (p *Policy) retry(ctx context.Context, next func() error) error {
	for attempt := 1; ; attempt++ {
		err := next()
		if attempt >= p.Attempts || !errors.Is(err, syscall.EIO) {
			return err
		}
		select {
		case <-time.After(p.Pause):
		case <-ctx.Done():
			return errors.Join(err, ctx.Err())
		}
	}
}
