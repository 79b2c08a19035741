//go:build ptolemy && go1.21

package blocks

import (
	"example.com/m/ev"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// oldLoop is held to Go 1.21, where all iterations share one variable.
func oldLoop() (fs []func() int) {
	for i := 0; i < 3; i++ {
		ptolemy.Announce[ev.Step]()
		{
			fs = append(fs, func() int { return i })
		}
	}
	ptolemy.Announce[ev.Step]()
	{
		for i := 0; i < 3; i++ {
			fs = append(fs, func() int { return i })
		}
	}
	return fs
}

//line grammar.y:100
func relocatedLoop() (fs []func() int) {
	ptolemy.Announce[ev.Step]()
	{
		for _, i := range []int{1, 2} {
			ptolemy.Announce[ev.Inner]()
			{
				fs = append(fs, func() int { return i })
			}
		}
	}
	return fs
}
