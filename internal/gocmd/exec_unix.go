//go:build unix

package gocmd

import (
	"os"
	"os/exec"
	"syscall"
)

// Exec hands the process over to a program, with its input, its signals and its
// exit status. It returns only if the program cannot be started.
func Exec(name string, args ...string) error {
	path, err := exec.LookPath(name)
	if err != nil {
		return err
	}
	return syscall.Exec(path, append([]string{name}, args...), os.Environ())
}
