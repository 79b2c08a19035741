package engine

import (
	"cmp"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"sync/atomic"
)

// An Option adjusts a registration.
type Option func(*Options)

// Options are the settings of a registration.
type Options struct {
	Priority  int
	Innermost bool
	Once      bool
	Subject   any             // a pointer, or nil
	Scopes    []*DynamicScope // an announcement must be in all of them
}

// A Registration is a set of bindings that were registered together.
type Registration struct {
	// live is nil after Deregister, so that a registration that is still
	// held, or a context, keeps nothing else alive.
	live atomic.Pointer[registered]
	// winner is the announcement that has claimed a Once registration.
	winner atomic.Pointer[token]

	priority int
	order    int64 // higher is further out
	once     bool
	scoped   bool
	caller   uintptr // of With; any other registration has callers
	callers  *[5]uintptr
	end      *func() // set by Group; a pointer keeps the type comparable
}

// registered is what a registration holds while it is in force.
type registered struct {
	Binder
	*Options
	reg      *Registration
	identity any  // the observer, if it is a pointer that has one
	asksOnly bool // it sees no announcement, and only asks for frames
	lane     lane // if it is in a scope

	seat      seat[*registered] // among those of the observer, or in the bucket
	bucket    *bucket
	memos     atomic.Pointer[memo]
	borrowers borrowers
}

var (
	clock      atomic.Int64 // counts registrations
	byObserver = map[any]roster[*registered]{}
	// packageOrder gives all the functions of a package one place in the order.
	packageOrder = map[string]int64{}
	noOptions    Options
)

func (r *Registration) ended() bool { return r.live.Load() == nil }

// hasIdentity reports whether v is a non-nil pointer to a type of non-zero size.
func hasIdentity(v any) bool {
	p := reflect.ValueOf(v)
	return p.Kind() == reflect.Pointer && !p.IsNil() && p.Type().Elem().Size() > 0
}

// newRegistration prepares a registration of the bindings in live, which is not yet in force.
func newRegistration[O ~func(*Options)](live *registered, observer any, opts []O) *Registration {
	live.Options = &noOptions
	if len(opts) > 0 {
		live.Options = new(Options)
	}
	for _, opt := range opts {
		if opt != nil {
			opt(live.Options)
		}
	}
	r := &Registration{priority: live.Priority, order: clock.Add(1), once: live.Once}
	if live.Innermost {
		r.order = -r.order
	}
	for _, e := range live.entries {
		e.reg, e.subject = r, live.Subject
	}
	live.reg = r
	if hasIdentity(observer) {
		live.identity = observer
	}
	return r
}

// Register puts an observer's bindings in force.
func Register[O ~func(*Options)](observer any, opts []O) *Registration {
	live := new(registered)
	live.bindObserver(observer)
	return newRegistration(live, observer, opts).start(live)
}

// RegisterFunc puts in force the bindings that bind adds.
func RegisterFunc[O ~func(*Options)](bind func(*Binder), opts []O) *Registration {
	live := new(registered)
	bind(&live.Binder)
	return newRegistration(live, nil, opts).start(live)
}

// Handle registers a plain handler, which is written against an event's generated
// API. The observer is the value that Deregister knows it by, or nil.
func Handle[O ~func(*Options)](event Instance, handler, observer any, opts []O) *Registration {
	t := TypeOf(event)
	if reflect.ValueOf(handler).IsNil() {
		panic("ptolemy: nil handler for " + t.event.Name)
	}
	binding := &Binding{Pointcut: On(t), plain: handler}
	if t.event.Observed {
		binding.Kind, binding.Start, binding.End = Before, t.startPlain, t.endPlain
		binding.Typed = []Adapter{t.glue.Adapt(handler)}
	} else {
		binding.Handle = t.handlePlain
		binding.Typed = []Adapter{{Func: handler}}
	}
	binding.Typed[0].Event = event
	live := new(registered)
	live.add(binding, matcherFor(binding, t), observer)
	return newRegistration(live, observer, opts).start(live)
}

// Track makes an event's announcements leave frames.
func Track(t *Type) *Registration {
	type trackKey struct{ *Type }
	// The first operand matches nothing, so only the asked-for event is touched.
	pointcut := And(And(On(t), Not(On(t))), Cflow(On(t)))
	live := &registered{asksOnly: true}
	binding := &Binding{Kind: After, Pointcut: pointcut}
	live.add(binding, matcherFor(binding, trackKey{t}), nil)
	return newRegistration[Option](live, nil, nil).start(live)
}

// BindFuncs puts in force the bindings on some functions of one source file.
// First is the number of bindings on the functions before them.
func BindFuncs(pkg, file string, first int, bind func(*Binder)) {
	live := new(registered)
	bind(&live.Binder)
	r := newRegistration[Option](live, nil, nil)
	for _, e := range live.entries {
		e.file = file
		e.rank += first
	}
	mu.Lock()
	r.order = cmp.Or(packageOrder[pkg], r.order)
	packageOrder[pkg] = r.order
	mu.Unlock()
	r.start(live)
}

// start puts the registration in force.
func (r *Registration) start(live *registered) *Registration {
	r.callers = new([5]uintptr)
	runtime.Callers(4, r.callers[:]) // from the caller of a function in package ptolemy or ptolemyimpl
	if len(live.Scopes) > 0 {
		// It is found through the first, so it need not keep that one's context alive.
		first := live.Scopes[0]
		live.Scopes = slices.Delete(live.Scopes, 0, 1)
		r.startScoped(live)
		first.add(r)
		return r
	}
	mu.Lock()
	defer mu.Unlock()
	if live.Subject == nil {
		sweepLingering() // while plans are being dropped anyway
	}
	r.live.Store(live)
	for _, e := range live.entries {
		e.acquire()
		if !live.asksOnly {
			e.enter()
		}
	}
	if live.identity != nil {
		all := byObserver[live.identity]
		all.add(&live.seat, live)
		byObserver[live.identity] = all
	}
	return r
}

// enter adds the entry to the place where plans find it. Plans only care whether
// a binding has any subjects, so all but the first leave them standing.
func (e *entry) enter() {
	m := e.matcher
	e.seats = new(seats)
	if e.subject == nil {
		m.global.add(&e.seats.inMatcher, e)
		m.changed()
		return
	}
	if m.subjects.empty() {
		m.changed()
	}
	m.subjects.add(&e.seats.inMatcher, e)
	updateSubject(e, true)
}

// exit undoes enter.
func (e *entry) exit() {
	m := e.matcher
	if e.subject == nil {
		m.global.remove(&e.seats.inMatcher)
		m.changed()
		return
	}
	updateSubject(e, false)
	m.subjects.remove(&e.seats.inMatcher)
	if m.subjects.empty() {
		m.changed()
	}
}

// Deregister ends a registration, if it has not ended.
func Deregister(r *Registration) {
	switch {
	case r.end != nil:
		(*r.end)()
	case r.scoped:
		if live := r.live.Swap(nil); live != nil {
			live.stopScoped()
		}
	default:
		mu.Lock()
		defer mu.Unlock()
		r.stop()
	}
}

func (r *Registration) stop() {
	live := r.live.Swap(nil)
	if live == nil {
		return
	}
	for _, e := range live.entries {
		if !live.asksOnly {
			e.exit()
		}
		e.matcher.release()
	}
	if live.Subject == nil {
		forgetMemos()
	}
	if live.identity == nil {
		return
	}
	all := byObserver[live.identity]
	all.remove(&live.seat)
	if all.empty() {
		delete(byObserver, live.identity)
	} else {
		byObserver[live.identity] = all
	}
}

// DeregisterObserver ends every registration of an observer.
func DeregisterObserver(observer any) {
	RequireIdentity("Deregister", observer)
	for _, r := range scopedOf(observer) {
		Deregister(r)
	}
	mu.Lock()
	defer mu.Unlock()
	for live := range byObserver[observer].all() {
		live.reg.stop()
	}
}

// RequireIdentity panics unless v can be told from every other value.
func RequireIdentity(function string, v any) {
	if !hasIdentity(v) {
		panic(fmt.Sprintf("ptolemy: %s needs a non-nil pointer to a type of non-zero size, "+
			"because nothing else has an identity; it was given this %T", function, v))
	}
}

// outermostFirst orders the entries of a chain.
func outermostFirst(a, b *entry) int {
	if a.reg != b.reg {
		if c := cmp.Or(cmp.Compare(b.reg.priority, a.reg.priority), cmp.Compare(b.reg.order, a.reg.order)); c != 0 {
			return c
		}
	}
	return cmp.Or(cmp.Compare(a.file, b.file), cmp.Compare(a.rank, b.rank))
}

func sortSteps(steps []step) {
	slices.SortFunc(steps, func(a, b step) int { return outermostFirst(a.entry, b.entry) })
}
