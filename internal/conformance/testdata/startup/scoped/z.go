//go:build ptolemy

package scoped

type (
	//ptolemy:event extends(Put[string])
	Child func(v string)

	//ptolemy:event
	Put[T any] func(v T)

	holder[T any]   struct{}
	observer[T any] struct{ name string }
)

//ptolemy:announce Put[T]
func (holder[T]) put(v T) int { return note("put") }

//ptolemy:before Put[T]
func (o observer[T]) before(v T) { note(o.name, v) }
