//go:build ptolemy

// Permission gives out functions that carry a check with them. They are written
// in a lexical scope, so its observer guards them wherever and whenever they are
// called, and nothing is registered.
//
// The case is from AspectScheme (Dutchyn, Tucker and Krishnamurthi, 2006).
package main

import (
	"fmt"
	"io/fs"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// access is announced around each use of a document.
//
//ptolemy:event
type access func(owner string) error

type guard struct{ user string }

//ptolemy:before access
func (g guard) check(owner string) error {
	if owner != g.user {
		return fs.ErrPermission
	}
	return nil
}

// A library holds each owner's document.
type library map[string]string

// reader returns a function that reads with one user's rights.
func (l library) reader(user string) func(owner string) (string, error) {
	ptolemy.Scope(guard{user})
	{
		return func(owner string) (string, error) {
			ptolemy.Announce[access](owner)
			{
				return l[owner], nil
			}
		}
	}
}

func main() {
	l := library{"editor": "draft", "printer": "proof"}
	asEditor, asPrinter := l.reader("editor"), l.reader("printer")

	for _, owner := range []string{"editor", "printer"} {
		text, err := asEditor(owner)
		fmt.Printf("the editor reads the %s's: %q, %v\n", owner, text, err)
		text, err = asPrinter(owner)
		fmt.Printf("the printer reads the %s's: %q, %v\n", owner, text, err)
	}
}
