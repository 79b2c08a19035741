//go:build ptolemy

package pointcuts

import (
	"context"
	"testing"

	. "example.com/m/check"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// This file comes last, because a scope asks for frames until it is collected.
func TestScopeWithControlFlow(t *testing.T) {
	ptolemy.Scope(under{})
	{
		request(background, "u", func(ctx context.Context) {
			func(n int) int {
				ptolemy.Announce[Query](n, ctx)
				{
					return n
				}
			}(1)
		})
	}
	Noted(t, "u 1")
}
