//go:build ptolemy

package kinds

import "sync"

// Announced is the class with an event around each body.
type Announced struct {
	mu       sync.Mutex
	other    *Announced
	abstract incrementer
}

// NewAnnounced returns an instance that has another to call.
func NewAnnounced() *Announced { return &Announced{other: new(Announced), abstract: new(Announced)} }

// Inc is the callee of the plain kinds of method call.
//
//ptolemy:announce Call
func (*Announced) Inc() { Calls++ }

//ptolemy:announce Call
func (x *Announced) incLocked() {
	x.mu.Lock()
	Calls++
	x.mu.Unlock()
}

type finalAnnounced struct{}

//ptolemy:announce Call
func (finalAnnounced) inc() { Calls++ }

//ptolemy:announce Call
func incAnnounced() { Calls++ }

//ptolemy:announce Call
func incAnnouncedLocked() {
	static.Lock()
	Calls++
	static.Unlock()
}

// Run makes n calls of any kind but Foreign.
func (x *Announced) Run(kind Kind, n int) {
	switch kind {
	case Same:
		for range n {
			x.Inc()
		}
	case SameLocked:
		for range n {
			x.incLocked()
		}
	case Final:
		for range n {
			finalAnnounced{}.inc()
		}
	case Static:
		for range n {
			incAnnounced()
		}
	case StaticLocked:
		for range n {
			incAnnouncedLocked()
		}
	case Other:
		for range n {
			x.other.Inc()
		}
	case Abstract:
		for range n {
			x.abstract.Inc()
		}
	}
}
