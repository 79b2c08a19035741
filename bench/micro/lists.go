package micro

import (
	"slices"
	"sync"
	"sync/atomic"
)

// A listener is told of a change after it has happened.
type listener interface{ changed(c *Counter) }

// A mutexList calls its listeners with its lock held. That is the cheapest
// form, though a listener then cannot add another.
type mutexList struct {
	mu        sync.Mutex
	listeners []listener
}

func (l *mutexList) add(o listener) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.listeners = append(l.listeners, o)
}

func (l *mutexList) inc(c *Counter) {
	c.value++
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, o := range l.listeners {
		o.changed(c)
	}
}

// An rwMutexList lets notifications overlap.
type rwMutexList struct {
	mu        sync.RWMutex
	listeners []listener
}

func (l *rwMutexList) add(o listener) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.listeners = append(l.listeners, o)
}

func (l *rwMutexList) inc(c *Counter) {
	c.value++
	l.mu.RLock()
	defer l.mu.RUnlock()
	for _, o := range l.listeners {
		o.changed(c)
	}
}

// A cowList is copied on each change, so notifying takes no lock.
type cowList struct {
	mu        sync.Mutex // for writers
	listeners atomic.Pointer[[]listener]
}

func (l *cowList) load() []listener {
	if p := l.listeners.Load(); p != nil {
		return *p
	}
	return nil
}

func (l *cowList) add(o listener) {
	l.mu.Lock()
	defer l.mu.Unlock()
	listeners := append(slices.Clip(l.load()), o)
	l.listeners.Store(&listeners)
}

func (l *cowList) inc(c *Counter) {
	c.value++
	for _, o := range l.load() {
		o.changed(c)
	}
}
