// Package cache answers repeated reads from memory.
package cache

import (
	"bytes"
	"sync"

	"github.com/ptolemygo/ptolemygo/examples/kvstore/store"
)

// capacity is the number of values at which the cache starts again.
const capacity = 1024

// A Cache is an observer that remembers values. The zero value is empty.
type Cache struct {
	mu      sync.Mutex
	values  map[slot][]byte
	changes int // tells a read that a change overtook it
}

type slot struct {
	db  *store.DB
	key string
}

//ptolemy:when store.Get
func (c *Cache) get(db *store.DB, key string, next func() ([]byte, error)) ([]byte, error) {
	c.mu.Lock()
	value, ok := c.values[slot{db, key}]
	changes := c.changes
	c.mu.Unlock()
	if ok {
		return bytes.Clone(value), nil
	}

	value, err := next()
	if err != nil {
		return nil, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.changes == changes {
		if c.values == nil || len(c.values) == capacity {
			c.values = map[slot][]byte{}
		}
		c.values[slot{db, key}] = bytes.Clone(value)
	}
	return value, nil
}

// forget runs for Put and Delete, which both extend Change.
//
//ptolemy:after store.Change
func (c *Cache) forget(db *store.DB, key string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.values, slot{db, key})
	c.changes++
}
