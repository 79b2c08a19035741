package indirect

import (
	"example.com/m/check"
	_ "example.com/m/startup/early"
)

//ptolemy:before early.Boot
func onBoot(name string) { check.Note("saw", name) }
