//go:build ptolemy

package ptolemytest_test

import (
	"context"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

//ptolemy:event
type load func(ctx context.Context, key string) (int, error)

//ptolemy:event
type flush func(ctx context.Context)

// size announces a load, and a flush inside it for the empty key.
//
//ptolemy:announce load
func size(ctx context.Context, key string) (int, error) {
	switch key {
	case "":
		ptolemy.Announce[flush](ctx)
	case "panic":
		panic(key)
	}
	return len(key), nil
}

// A retry tries a load three times.
type retry struct{ attempts int }

//ptolemy:when load
func (r *retry) load(next func() error) (err error) {
	for range 3 {
		r.attempts++
		if err = next(); err == nil {
			break
		}
	}
	return err
}
