package kinds

import "sync"

// A Listener is told of each call.
type Listener interface{ Called() }

var list struct {
	sync.Mutex
	listeners []Listener
}

// SetListeners replaces the listeners.
func SetListeners(listeners []Listener) {
	list.Lock()
	defer list.Unlock()
	list.listeners = listeners
}

func notify() {
	list.Lock()
	defer list.Unlock()
	for _, l := range list.listeners {
		l.Called()
	}
}

// Listed is the class with an observer list.
type Listed struct {
	mu       sync.Mutex
	other    *Listed
	abstract incrementer
}

// NewListed returns an instance that has another to call.
func NewListed() *Listed { return &Listed{other: new(Listed), abstract: new(Listed)} }

// Inc is the callee of the plain kinds of method call.
func (*Listed) Inc() { Calls++; notify() }

func (x *Listed) incLocked() {
	x.mu.Lock()
	Calls++
	x.mu.Unlock()
	notify()
}

type finalListed struct{}

func (finalListed) inc() { Calls++; notify() }

func incListed() { Calls++; notify() }

func incListedLocked() {
	static.Lock()
	Calls++
	static.Unlock()
	notify()
}

// Run makes n calls of any kind but Foreign.
func (x *Listed) Run(kind Kind, n int) {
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
			finalListed{}.inc()
		}
	case Static:
		for range n {
			incListed()
		}
	case StaticLocked:
		for range n {
			incListedLocked()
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
