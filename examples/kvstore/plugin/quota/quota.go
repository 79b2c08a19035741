// Package quota limits the size of values. It is plain Go on the API that was
// generated for package store: it has no directive and no generated file.
package quota

import (
	"context"
	"fmt"

	"github.com/ptolemygo/ptolemygo/examples/kvstore/store"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// Limit makes db refuse values of more than size bytes.
func Limit(db *store.DB, size int) *ptolemy.Registration {
	return store.OnPut(func(ctx context.Context, _ *store.DB, _ string, value []byte, next store.PutThunk) error {
		if len(value) > size {
			return fmt.Errorf("a value of %d bytes is %w", len(value), store.ErrTooLarge)
		}
		return next.Invoke(ctx)
	}, ptolemy.For(db))
}
