package engine

import (
	"hash/maphash"
	"math/rand/v2"
	"sync"
	"sync/atomic"
)

// A server may register and deregister in a scope for each request, so neither
// takes the registry's lock. The context carries the registration, plans only
// know that its bindings may turn up in one, and a census says whether any is
// live. When none is, the plans stay as they are, for the next request.
// Announcements that find nothing in their context close the gate after a while.

// A lane picks the counters and locks that a registration uses. Each processor
// mostly keeps to its own, so that requests do not write to the same cache lines.
type lane uint8

const lanes = 8

var (
	// lanePool is how a processor remembers its lane, since Go does not tell which one runs.
	lanePool  = sync.Pool{New: func() any { return lane(lanesMade.Add(1) % lanes) }}
	lanesMade atomic.Uint32
)

func currentLane() lane {
	l := lanePool.Get()
	lanePool.Put(l)
	return l.(lane)
}

// A census counts a matcher's entries in scopes.
type census struct {
	// open is set while plans look for the matcher in contexts. An entry is counted
	// and then reads it; leaveScopes clears it and then counts. So one sees the other.
	open   atomic.Bool
	counts atomic.Pointer[[lanes]laneCount] // nil until it is first opened
}

type laneCount struct {
	atomic.Int64
	_ [56]byte // each has its own cache line
}

func (c *census) empty() bool {
	if counts := c.counts.Load(); counts != nil {
		for i := range counts {
			if counts[i].Load() > 0 {
				return false
			}
		}
	}
	return true
}

// join counts an entry if the census is open, and reports whether it is.
func (c *census) join(l lane) bool {
	counts := c.counts.Load()
	if counts == nil {
		return false
	}
	counts[l].Add(1)
	if c.open.Load() {
		return true
	}
	counts[l].Add(-1)
	return false
}

// lingering has the matchers that plans look for in contexts, though they may be in none.
var (
	lingering = map[*matcher]struct{}{}
	sweepAt   int // the size at which it is next swept
)

// enterScope counts an entry that is being registered in a scope.
func (e *entry) enterScope(l lane) {
	if e.matcher.scoped.join(l) {
		return
	}
	mu.Lock()
	defer mu.Unlock()
	// A program may make a new pointcut for each request.
	if len(lingering) >= sweepAt {
		sweepLingering()
	}
	e.acquire()
	m := e.matcher
	if m.scoped.open.Load() {
		m.users-- // all the scoped entries are one user
	} else {
		lingering[m] = struct{}{}
		m.changed()
		if m.scoped.counts.Load() == nil {
			m.scoped.counts.Store(new([lanes]laneCount))
		}
		m.scoped.open.Store(true)
	}
	m.scoped.join(l)
}

func sweepLingering() {
	for m := range lingering {
		m.leaveScopes()
	}
	sweepAt = 2*len(lingering) + 16
}

// exitScope undoes enterScope.
func (m *matcher) exitScope(l lane) {
	left := m.scoped.counts.Load()[l].Add(-1)
	if left == 0 && !m.lingers && m.scoped.empty() {
		mu.Lock()
		defer mu.Unlock()
		m.leaveScopes()
	}
}

// leaveScopes stops plans from looking for the matcher in contexts, if it is in none.
func (m *matcher) leaveScopes() {
	if !m.scoped.empty() || !m.scoped.open.Swap(false) {
		return
	}
	if !m.scoped.empty() {
		m.scoped.open.Store(true)
		return
	}
	delete(lingering, m)
	m.changed()
	m.release()
}

// patience is how many announcements look in vain, on average, before the
// gate is closed. They cost about as much as making new plans for a few sites.
const patience = 1024

// missed notes that an announcement found no handler in its context. It draws
// lots, because a counter would be written by every core.
func (p *plan) missed() {
	if rand.Uint32()%patience != 0 {
		return
	}
	for _, m := range p.scoped {
		if m.scoped.empty() {
			mu.Lock()
			m.leaveScopes()
			mu.Unlock()
		}
	}
}

// A bucket lists some of the registrations in scopes, for those who have no
// context: listings, Deregister of an observer, and forgetMemos.
type bucket struct {
	sync.Mutex
	regs roster[*registered]
	_    [48]byte // each has its own cache line
}

var (
	buckets    [lanes][32]bucket // by lane, and then by observer
	bucketSeed = maphash.MakeSeed()
)

// bucketOf returns the bucket for an observer in a lane. Without an observer, any will do.
func bucketOf(l lane, observer any) *bucket {
	row := &buckets[l]
	if observer == nil {
		return &row[rand.IntN(len(row))]
	}
	return &row[maphash.Comparable(bucketSeed, observer)%uint64(len(row))]
}

// allScoped yields the registrations in scopes, under their buckets' locks.
func allScoped(yield func(*registered) bool) {
	for l := range buckets {
		for i := range buckets[l] {
			if !buckets[l][i].each(yield) {
				return
			}
		}
	}
}

// scopedOf returns an observer's registrations in scopes.
func scopedOf(observer any) (regs []*Registration) {
	for l := range lane(lanes) {
		bucketOf(l, observer).each(func(live *registered) bool {
			if live.identity == observer {
				regs = append(regs, live.reg)
			}
			return true
		})
	}
	return regs
}

func (b *bucket) each(yield func(*registered) bool) bool {
	b.Lock()
	defer b.Unlock()
	for live := range b.regs.all() {
		if !yield(live) {
			return false
		}
	}
	return true
}

// startScoped readies a registration that a scope is about to hold.
func (r *Registration) startScoped(live *registered) {
	live.lane = currentLane()
	for _, e := range live.entries {
		e.enterScope(live.lane)
	}
	b := bucketOf(live.lane, live.identity)
	live.bucket = b
	r.scoped = true
	r.live.Store(live)
	b.Lock()
	b.regs.add(&live.seat, live)
	b.Unlock()
}

func (live *registered) stopScoped() {
	live.bucket.Lock()
	live.bucket.regs.remove(&live.seat)
	live.bucket.Unlock()
	for _, e := range live.entries {
		e.matcher.exitScope(live.lane)
	}
	live.recall()
}
