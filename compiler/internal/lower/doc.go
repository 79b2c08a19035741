// Package lower decides how each announcement is translated. It writes no text.
//
// The naive translation wraps the block in a closure and hands that to the
// handlers:
//
//	announce(event, values, func() { block })
//
// It is wrong for return, break, continue and goto, and slow: every variable
// that the closure assigns moves to the heap, handlers or no handlers. So the
// block is kept twice. One copy stays where it is, and runs when the event is
// idle. The other becomes a function of its own:
//
//	if PtolemyChange.Active() {
//		announceSetX(p, x)
//	} else {
//		p.x = x
//	}
//
// # Variables
//
// What the moved copy uses from around it becomes its parameters, each in the
// cheapest [Mode] that cannot be told from the original:
//
//	{ use(n) }                       ByValue: nothing can change n meanwhile
//	{ n++ }; use(n)                  Lent:    copied to the heap and back, only if a handler wraps
//	{ n++ } and n is not used again  Owned:   not copied back
//	p := &n; { n++; use(*p) }        Shared:  a pointer, which moves n to the heap
//
// # Exits
//
// A jump out of the block returns a number, on which the site then jumps.
// Return statements stay as they are, because the moved copy has the results
// of its function.
//
// # Nesting
//
// Inside a moved copy, a nested site only calls its own moved copy. Each block
// therefore appears twice, however deep it is.
//
// # Local types
//
// Two copies of a type declaration are two types, and a value made by one copy
// would fail the other's type assertion. So a block that declares a type is only
// moved, and the site calls it through an empty chain when the event is idle.
//
// # The general form
//
// A function at package level cannot name a local type, or another package's
// unexported one. Such a site keeps its second copy in place, as a closure
// over copies of the variables. That names no variable's type, so it always
// applies; it allocates more, but only when there are handlers.
package lower
