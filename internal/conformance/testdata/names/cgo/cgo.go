//go:build ptolemy

// Package cgo announces around C values.
package cgo

// static int twice(int n) { return 2 * n; }
import "C"

import (
	"example.com/m/ev"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

func quadruple(n int) int {
	c := C.twice(C.int(n))
	ptolemy.Announce[ev.Show](c)
	{
		c = C.twice(c)
	}
	return int(c)
}
