//go:build ptolemy

package twins

import (
	"time"

	"example.com/m/check"
)

//ptolemy:event
type load func(name string)

//ptolemy:announce load
func (_ AB) C(name string) {}

//ptolemy:announce load
func Get(name string) {}

//ptolemy:announce Pair[T, *T, time.Month]
func pair[T int | string](name string, a T, b *T, c []time.Month) (T, error) { return a + *b, nil }

type pointer = *AB

//ptolemy:when Pair[int, *int, time.Month]
func (pointer) replace(a int, next func(b *int)) { next(&a) }

//ptolemy:after load
func second(name string) { check.Note("after", name) }
