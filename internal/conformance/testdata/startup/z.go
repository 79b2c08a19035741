package startup

import _ "example.com/m/startup/early"

// Late is declared after its first announcement.
//
//ptolemy:event
type Late func()

var _ = note("z")

type observer struct{ name string }

//ptolemy:before Late
func (o *observer) before() { note(o.name) }

//ptolemy:before early.Boot
func onBoot(name string) { note("saw " + name) }

//ptolemy:before Late
func first() { note("first") }

//ptolemy:before Late
func second() { note("second") }

func init() { note("init z") }
