package model

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/ptolemygo/ptolemygo/compiler/internal/directive"
)

// A Binding is one when, before or after directive.
type Binding struct {
	Verb     directive.Verb
	Pos      token.Pos
	Text     string // the pointcut as written
	Func     *types.Func
	Pointcut *Pointcut
	// Closed is set if all that the pointcut matches is, or extends, an event
	// that it names with all its type arguments.
	Closed bool
	// End is set if it is a before handler that returns an end.
	End *End
	// Adapters are the events that reach the handler with no boxing.
	Adapters []Adapter
}

// An End is the func that a before handler returns, to run when the rest has ended.
type End struct {
	// Signature is that of the handler's last result. Each parameter is a
	// JoinPoint, or is named after a result of the event.
	Signature *types.Signature
	// Context is set if the handler returns a context before its end.
	Context bool
}

// Results returns the end's parameters that are matched by name. A nil end has none.
func (e *End) Results() []*types.Var {
	if e == nil {
		return nil
	}
	params := slices.Collect(e.Signature.Params().Variables())
	return slices.DeleteFunc(params, func(v *types.Var) bool { return IsJoinPoint(v.Type()) })
}

// Steers reports whether the handler could keep the block from running exactly
// once, as a when handler can, and a before handler that returns error.
func (b *Binding) Steers() bool {
	return b.Verb == directive.When || b.Verb == directive.Before && OnlyError(b.Func.Signature().Results())
}

// An Adapter says which of an event's variables and results, by Ref.Index,
// each name in a handler's signature stands for, those in its next and its end too.
type Adapter struct {
	Event   Ref
	Sources map[string]int
	// FromFrames has the other names, which only enclosing frames offer.
	FromFrames []string
}

// Next returns the signature of a when handler's next, or nil.
func (b *Binding) Next() *types.Signature {
	for v := range b.Func.Signature().Params().Variables() {
		if v.Name() == "next" && !IsJoinPoint(v.Type()) {
			next, _ := v.Type().Underlying().(*types.Signature)
			return next
		}
	}
	return nil
}

// Variables returns the parameters that are matched by name.
func (b *Binding) Variables() (vars []*types.Var) {
	for v := range b.Func.Signature().Params().Variables() {
		if v.Name() != "next" && !IsJoinPoint(v.Type()) {
			vars = append(vars, v)
		}
	}
	return vars
}

// An Observer is a type that has bindings, or inherits some.
type Observer struct {
	Type *types.Named
	// ByValue is set if a value of the type has all its handlers, and so can
	// be registered.
	ByValue bool
	Embeds  []Embed
}

// An Embed is an embedded field that brings bindings.
type Embed struct {
	Field *types.Var
	// Overrides names the outer type's methods that run in place of the field's.
	Overrides []string
}

// Receiver returns the type that declares a method, or nil for a function.
func Receiver(fn *types.Func) *types.Named {
	recv := fn.Signature().Recv()
	if recv == nil {
		return nil
	}
	named, _ := Deref(recv.Type()).(*types.Named)
	return named
}

// Deref returns what t points to, or t itself, without aliases.
func Deref(t types.Type) types.Type {
	if p, ok := types.Unalias(t).(*types.Pointer); ok {
		t = p.Elem()
	}
	return types.Unalias(t)
}

// LocalName returns a function's name within its package: "Open", "DB.Len" or
// "(*DB).Get".
func LocalName(fn *types.Func) string {
	named := Receiver(fn)
	if named == nil {
		return fn.Name()
	}
	if _, ok := types.Unalias(fn.Signature().Recv().Type()).(*types.Pointer); ok {
		return "(*" + named.Obj().Name() + ")." + fn.Name()
	}
	return named.Obj().Name() + "." + fn.Name()
}

// FuncName returns a function's name as a join point gives it.
func FuncName(fn *types.Func) string { return fn.Pkg().Name() + "." + LocalName(fn) }

// A Place is where a site is written, as within sees it.
type Place struct {
	Package string // import path
	Func    string // a LocalName, or "" for somewhere in the package
}

var plainName = strings.NewReplacer("(", "", "*", "", ")", "")

// String returns the place as a name qualified by its import path.
func (p Place) String() string { return strings.TrimSuffix(p.Package+"."+p.Func, ".") }

// Within reports whether the place is in the package, type or function that
// another place's String names.
func (p Place) Within(name string) bool {
	fn := plainName.Replace(p.Func)
	receiver, _, _ := strings.Cut(fn, ".")
	name = plainName.Replace(name)
	return name == p.Package || name == p.Package+"."+fn || name == p.Package+"."+receiver
}

// ParsePlace is the inverse of Place.String, for a path whose last element has no dot.
func ParsePlace(name string) Place {
	slash := strings.LastIndexByte(name, '/') + 1
	last, fn, _ := strings.Cut(name[slash:], ".")
	return Place{name[:slash] + last, plainName.Replace(fn)}
}
