package engine

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// An Observer is a value whose type has generated bindings.
type Observer interface {
	PtolemyBindings(*Binder)
}

var observerType = reflect.TypeFor[Observer]()

// An Override is a method that runs in place of an embedded type's handler.
type Override struct {
	Package string // import path of the overriding type
	Method  string
	Func    func() any // returns the method value
}

// An overrider is an override, and the observer whose method it is.
type overrider struct {
	Override
	observer any
	outer    *overrider // the one before it, of this observer or one that embeds it
}

// A Binder collects the bindings of one registration, outermost first.
type Binder struct {
	entries []*entry
	// Most observers have one binding, which then needs no allocation of its own.
	first entry
	room  [1]*entry

	level
}

// A level is an observer, or one that it embeds, whose bindings are being collected.
type level struct {
	observer  any
	overrides *overrider // the innermost
	ordinal   int32      // bindings so far of the observer's own type
	depth     int32
}

// maxEmbedding ends the descent into an observer that embeds a pointer to itself.
const maxEmbedding = 100

// bindObserver adds the bindings of an observer, and panics if it has none.
func (b *Binder) bindObserver(observer any) {
	b.Embed(observer)
	if len(b.entries) == 0 {
		panic(fmt.Sprintf("ptolemy: %T has no bindings in this build: their files are left out by build constraints",
			observer))
	}
}

// Embed adds the bindings of an embedded observer.
func (b *Binder) Embed(observer any, overrides ...Override) {
	v := reflect.ValueOf(observer)
	o, ok := observer.(Observer)
	switch {
	case b.depth > maxEmbedding:
		panic(fmt.Sprintf("ptolemy: the observer %T embeds itself", observer))
	case observer == nil || v.Kind() == reflect.Pointer && v.IsNil():
		if b.observer != nil {
			panic(fmt.Sprintf("ptolemy: the observer %T embeds a nil %T: set the field before registering",
				b.observer, observer))
		}
		panic(fmt.Sprintf("ptolemy: the observer is nil (%T): make it before registering it", observer))
	case !ok && reflect.PointerTo(v.Type()).Implements(observerType):
		panic(fmt.Sprintf("ptolemy: the handlers of %T have pointer receivers: register a pointer to it", observer))
	case !ok && v.Kind() == reflect.Pointer && v.Type().Elem().Implements(observerType):
		panic(fmt.Sprintf("ptolemy: %T is a pointer to an observer: register what it points to", observer))
	case !ok && embedsObserver(v.Type()):
		panic(promoted(observer))
	case !ok:
		panic(fmt.Sprintf("ptolemy: %T has no bindings: put //ptolemy:when, before or after on a method, "+
			"and run ptolemygo generate on its package; or use ptolemygo in place of go, as //ptolemy:at needs",
			observer))
	}
	outer := b.level
	b.level = level{observer: observer, overrides: outer.overrides, depth: outer.depth + 1}
	for _, override := range overrides {
		b.overrides = &overrider{override, outer.observer, b.overrides}
	}
	defer func() {
		// A promoted method through a nil embedded pointer fails before Receiver can object.
		if r := recover(); r != nil {
			if _, isRuntime := r.(interface{ RuntimeError() }); isRuntime {
				r = promoted(observer)
			}
			panic(r)
		}
	}()
	o.PtolemyBindings(b)
	b.level = outer
}

// embedsObserver reports whether t, or what it points to, embeds an observer.
// With two, it is not one itself, as the promoted method is ambiguous.
func embedsObserver(t reflect.Type) bool {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return false
	}
	for f := range t.Fields() {
		if f.Anonymous && (f.Type.Implements(observerType) || reflect.PointerTo(f.Type).Implements(observerType)) {
			return true
		}
	}
	return false
}

// Receiver returns the observer that b is binding, as a *T.
func Receiver[T any](b *Binder) *T {
	switch o := b.observer.(type) {
	case *T:
		return o
	case T:
		b.observer = &o
		return &o
	}
	panic(promoted(b.observer))
}

func promoted(observer any) string {
	return fmt.Sprintf("ptolemy: %T only embeds an observer: declare the outer type at package level, "+
		"and run ptolemygo generate on its package", observer)
}

// A directive is a binding of format 2, with what all its registrations share.
type directive struct {
	Binding
	matcher *matcher
}

// directives maps the type of each observer to its []*directive, by ordinal.
var directives sync.Map

// Add adds a binding of the observer. It calls describe only for the first observer of a type.
func (b *Binder) Add(describe func() Binding) {
	d := b.directive(describe)
	e := b.addDirective(&d.Binding, d.matcher)
	if e.override != nil {
		overridden := d.Binding
		overridden.Handle = handleOverride
		if d.Start != nil {
			overridden.Start = startOverride
		}
		e.Binding = &overridden
	}
}

func (b *Binder) directive(describe func() Binding) *directive {
	owner := reflect.TypeOf(b.observer) // nil for a function, which is bound only once
	found, _ := directives.Load(owner)
	known, _ := found.([]*directive)
	ordinal := int(b.ordinal)
	if ordinal < len(known) && known[ordinal] != nil {
		return known[ordinal]
	}
	d := &directive{Binding: describe()}
	d.Typed = slices.DeleteFunc(d.Typed, Adapter.outdated)
	d.matcher = newMatcher(&d.Binding, d)
	if owner != nil {
		// Of two that get here at once, one's is forgotten, and only shares less.
		all := make([]*directive, max(len(known), ordinal+1))
		copy(all, known)
		all[ordinal] = d
		directives.Store(owner, all)
	}
	return d
}

// Bind adds a binding of format 1.
func (b *Binder) Bind(binding Binding) {
	type format1Key struct {
		signature reflect.Type
		pkg, name string
		ordinal   int32
	}
	binding.Handle = handleBoxed
	key := format1Key{reflect.TypeOf(binding.Func), binding.Package, binding.Name, b.ordinal}
	b.addDirective(&binding, matcherFor(&binding, key))
}

func (b *Binder) addDirective(binding *Binding, m *matcher) *entry {
	e := b.add(binding, m, b.observer)
	b.ordinal++
	for o := b.overrides; o != nil; o = o.outer {
		method := binding.Name[strings.LastIndexByte(binding.Name, '.')+1:]
		if o.Method == method && (exported(method) || o.Package == binding.Package) {
			e.override = o // the outermost wins
		}
	}
	return e
}

func (b *Binder) add(binding *Binding, m *matcher, receiver any) *entry {
	e := &b.first
	if b.entries == nil {
		b.entries = b.room[:0]
	} else {
		e = new(entry)
	}
	e.Binding, e.matcher, e.receiver, e.rank = binding, m, receiver, len(b.entries)
	b.entries = append(b.entries, e)
	return e
}

func exported(name string) bool {
	r, _ := utf8.DecodeRuneInString(name)
	return unicode.IsUpper(r)
}
