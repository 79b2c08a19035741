// Package mmm observes events of packages that it does not import.
package mmm

import (
	"example.com/m/check"
	_ "example.com/m/ev"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

//ptolemy:before any
func anyEvent(stranger string, jp ptolemy.JoinPoint) { check.Note(jp.Event(), stranger) }

//ptolemy:before ev.Show
func parent(v any, jp ptolemy.JoinPoint) { check.Note(jp.Event(), v) }
