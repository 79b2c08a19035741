//go:build ptolemy

package startup

import "github.com/ptolemygo/ptolemygo/runtime/ptolemy"

var _ = note("m")

func announcing(name string) int {
	ptolemy.Announce[Late]()
	{
		return note(name)
	}
}

func init() { announcing("init m") }
