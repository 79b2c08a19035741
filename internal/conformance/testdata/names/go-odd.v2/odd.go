// Package odd has a name that is not the last element of its path.
package odd

// Value is a type that a block must name to take a variable.
type Value struct{ N int }

// New returns a Value.
func New() Value { return Value{} }

// Odd is declared here to be bound through an import with no name.
//
//ptolemy:event
type Odd func(v Value)
