//go:build ptolemy

// Collections counts the additions to a list and to a set with one handler. The
// set announces inside a branch, which no pattern over method names could pick
// out, so a duplicate does not count.
//
// The case is from Ptolemy (Rajan and Leavens, 2015).
package main

import (
	"fmt"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// add is announced around the addition of an element to any collection.
//
//ptolemy:event
type add func(element string)

type list []string

//ptolemy:announce add
func (l *list) insert(element string) {
	*l = append(*l, element)
}

type set map[string]bool

func (s set) insert(element string) {
	if !s[element] {
		ptolemy.Announce[add](element)
		{
			s[element] = true
		}
	}
}

type counter struct{ additions int }

//ptolemy:after add
func (c *counter) count() { c.additions++ }

func main() {
	c := &counter{}
	defer ptolemy.Register(c).Deregister()

	l, s := list{}, set{}
	for _, element := range []string{"a", "b", "a"} {
		l.insert(element)
		fmt.Println("list gets", element, "- additions:", c.additions)
	}
	for _, element := range []string{"a", "b", "a"} {
		s.insert(element)
		fmt.Println("set gets", element, "- additions:", c.additions)
	}
}
