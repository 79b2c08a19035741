//go:build ptolemy

package names

import (
	_ "unsafe"

	_ "example.com/m/ev"
)

//go:linkname nanotime runtime.nanotime
func nanotime() int64

//ptolemy:announce ev.Step
func now() int64 { return nanotime() }
