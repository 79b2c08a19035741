// Package ptolemy is the runtime of ptolemygo, which gives Go typed events.
//
// A package declares an event with a directive, and announces it around a block:
//
//	//ptolemy:event
//	type Change func(fe Figure)
//
//	func (p *Point) SetX(x int) {
//		ptolemy.Announce[Change](p)
//		{
//			p.x = x
//		}
//	}
//
// Other packages bind handlers with //ptolemy:when, //ptolemy:before and
// //ptolemy:after, and put them in force with [Register], [With] or [Scope].
// [Advise] does the same for pointcuts and advice that are built at run time.
// [Handlers] lists what is registered. Package
// [github.com/ptolemygo/ptolemygo/runtime/ptolemytest] has helpers for tests.
//
// The directives, [Announce] and [Scope] mean something only after the
// ptolemygo command has compiled them.
//
// Everything here may be called from any goroutine, and from handlers.
package ptolemy
