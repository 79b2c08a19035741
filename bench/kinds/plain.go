package kinds

import "sync"

// Plain is the unmodified class.
type Plain struct {
	mu       sync.Mutex
	other    *Plain
	abstract incrementer
}

// NewPlain returns an instance that has another to call.
func NewPlain() *Plain { return &Plain{other: new(Plain), abstract: new(Plain)} }

// Inc is the callee of the plain kinds of method call.
func (*Plain) Inc() { Calls++ }

func (x *Plain) incLocked() {
	x.mu.Lock()
	Calls++
	x.mu.Unlock()
}

type finalPlain struct{}

func (finalPlain) inc() { Calls++ }

func incPlain() { Calls++ }

func incPlainLocked() {
	static.Lock()
	Calls++
	static.Unlock()
}

// Run makes n calls of any kind but Foreign.
func (x *Plain) Run(kind Kind, n int) {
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
			finalPlain{}.inc()
		}
	case Static:
		for range n {
			incPlain()
		}
	case StaticLocked:
		for range n {
			incPlainLocked()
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
