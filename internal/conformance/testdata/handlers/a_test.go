package handlers

import (
	"example.com/m/check"
	events "example.com/m/ev"
)

//ptolemy:before events.Step
func (*spread) z() { check.Note("a_test.z") }

//ptolemy:before events.Step
func (*spread) y() { check.Note("a_test.y") }

var _ events.Step
