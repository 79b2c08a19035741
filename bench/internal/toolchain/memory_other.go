//go:build !unix

package toolchain

import "os"

// peakMemory returns 0, because this system does not say.
func peakMemory(*os.ProcessState) int64 { return 0 }
