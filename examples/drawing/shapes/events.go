// Package shapes holds the figures of a drawing. It announces what happens to
// them, and knows none of its observers.
package shapes

// A Figure is an element of a drawing.
type Figure interface {
	String() string
}

// Change is announced around every change to a figure.
//
//ptolemy:event
type Change func(fe Figure)

// Move is announced around a move of a figure from the height y by dy.
//
//ptolemy:event
type Move func(fe Figure, y, dy int)
