//go:build ptolemy

// Package clash declares, at package level, names that generated code needs.
package clash

import (
	stdcontext "context"

	"example.com/m/check"
	p "github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

const (
	ptolemy     = 1
	ptolemyimpl = 2
	context     = 3
	len         = 4
	new         = 5
	true        = 6
	false       = 7
	panic       = 8
	int         = 9
	any         = 10
	bool        = 11
)

//ptolemy:event
type sum func(ctx stdcontext.Context, n uint) (uint, error)

//ptolemy:event
type try func() error

//ptolemy:announce sum
func total(ctx stdcontext.Context, n uint) (uint, error) {
	for range 2 {
		p.Announce[try]()
		{
			n += ptolemy + ptolemyimpl + context + len + new + true + false + panic + int + any + bool
			if n > 0 {
				break
			}
		}
	}
	return n, nil
}

//ptolemy:when sum || try
func trace(jp p.JoinPoint, next func() error) error {
	check.Note(jp.Event())
	return next()
}
