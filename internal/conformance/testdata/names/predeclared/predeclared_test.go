//go:build ptolemy

package predeclared

import (
	"testing"

	"example.com/m/check"
	"example.com/m/names/any"
	"example.com/m/names/wire"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

type listener struct{}

//ptolemy:before wire.Send
func (listener) send(m any.Any, urgent interface{}) { check.Note(m, urgent) }

func TestPackageNamedAny(t *testing.T) {
	check.Register(t, listener{})
	fields := wire.Fields()
	ptolemy.Announce[wire.Send](any.Any{N: 1}, nil, len(wire.Fields()) > 0)
	{
		check.Note(fields)
	}
	check.Noted(t, "{1} true; map[n:1]")
}
