package engine

import (
	"runtime"
	"sync/atomic"
)

// Last holds the results of a handler's completed calls of next. Most handlers
// make one call, whose results never change and so are read without the lock.
// The lock spins, because a sync.Mutex would move it all to the heap.
type Last[R any] struct {
	state atomic.Uint32
	good  bool // some call had no error
	first R
	// These are for several calls: the last one, and the last with no error.
	latest, success R
}

// The states of a Last.
const (
	noCall uint32 = iota
	oneCall
	severalCalls
	locked
)

// lock returns the state that it ended.
func (l *Last[R]) lock() uint32 {
	for {
		if state := l.state.Swap(locked); state != locked {
			return state
		}
		runtime.Gosched()
	}
}

// Set records the results of a next that has no error.
func (l *Last[R]) Set(results R) { l.Add(results, nil) }

// Add records the results of a next, whose error is among them.
func (l *Last[R]) Add(results R, err error) {
	state := l.state.Swap(locked)
	if state == locked {
		state = l.lock()
	}
	switch state {
	case noCall:
		l.first, l.good = results, err == nil
		l.state.Store(oneCall)
		return
	case oneCall:
		l.success = l.first
	}
	l.latest = results
	if err == nil {
		l.success, l.good = results, true
	}
	l.state.Store(severalCalls)
}

// Get returns the last results, and whether there are any.
func (l *Last[R]) Get() (R, bool) { return l.pick(false) }

// Deciding is Get for a handler that gives err. If that is nil, a call with no
// error comes first. Otherwise a hedge would give the loser's results:
//
//	go next() // succeeds
//	go next() // is cancelled, and completes later
//	return nil
func (l *Last[R]) Deciding(err error) (R, bool) { return l.pick(err == nil) }

func (l *Last[R]) pick(preferSuccess bool) (results R, done bool) {
	if l.state.Load() == oneCall {
		return l.first, true
	}
	state := l.lock()
	switch {
	case state != severalCalls:
		results = l.first
	case preferSuccess && l.good:
		results = l.success
	default:
		results = l.latest
	}
	l.state.Store(state)
	return results, state != noCall
}
