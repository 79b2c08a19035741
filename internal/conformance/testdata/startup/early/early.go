//go:build ptolemy

// Package early announces during its own initialisation, and its importers'.
package early

import (
	"example.com/m/check"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// Boot is announced by initialisers.
//
//ptolemy:event
type Boot func(name string)

// Announce notes a name, inside an announcement of Boot.
func Announce(name string) int {
	ptolemy.Announce[Boot](name)
	{
		check.Note(name)
	}
	return 0
}

var _ = Announce("early")

// Announcer announces through a method.
type Announcer struct{}

// Default is an Announcer.
var Default Announcer

// Announce is the function of that name.
func (Announcer) Announce(name string) int { return Announce(name) }
