//go:build !unix

package gocmd

import (
	"os"
	"os/exec"
	"os/signal"
)

// Exec hands the process over to a program, with its input, its signals and its
// exit status. It returns only if the program cannot be started.
func Exec(name string, args ...string) error {
	cmd := exec.Command(name, args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	// The console interrupts the program too, and the answer is the program's to give.
	signal.Notify(make(chan os.Signal, 1), os.Interrupt)
	if err := cmd.Run(); cmd.ProcessState == nil {
		return err
	}
	os.Exit(cmd.ProcessState.ExitCode())
	return nil
}
