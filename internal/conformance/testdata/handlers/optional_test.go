//go:build ptolemy

package handlers

import (
	"testing"

	"example.com/m/check"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

func (*testedPorter) answer(by *string) { *by = "test" }

func TestOverridesThatSomeBuildsLack(t *testing.T) {
	for want, observer := range map[string]any{"test": &testedPorter{}, "porter": foreignPorter{}} {
		t.Run(want, func(t *testing.T) {
			check.Register(t, observer)
			var by string
			ptolemy.Announce[Knock](&by)
			check.Equal(t, by, want)
		})
	}
}
