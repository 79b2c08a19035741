package toolchain

import (
	"fmt"
	"strings"
)

const filesPerPackage = 20

// project returns a program of about so many files. In each package one file
// announces, one has a handler, and the rest have no directive.
func project(files int) module {
	m := module{"events/events.go": eventsFile}
	var imports, calls strings.Builder
	for p := range files / filesPerPackage {
		pkg := fmt.Sprintf("p%03d", p)
		m[pkg+"/store.go"] = fmt.Sprintf(storeFile, pkg)
		m[pkg+"/count.go"] = fmt.Sprintf(countFile, pkg)
		for f := range filesPerPackage - 2 {
			m[fmt.Sprintf("%s/table%d.go", pkg, f)] = fmt.Sprintf(plainFile, pkg, f)
		}
		fmt.Fprintf(&imports, "\t\"example.com/m/%s\"\n", pkg)
		fmt.Fprintf(&calls, "\t%s.Check()\n", pkg)
	}
	m["main.go"] = fmt.Sprintf("package main\n\nimport (\n%s)\n\nfunc main() {\n%s}\n", &imports, &calls)
	return m
}

const eventsFile = `package events

import "context"

//ptolemy:event
type Change func(key string)

//ptolemy:event replace(key)
type Load func(ctx context.Context, key string) (value string, err error)
`

const storeFile = `//go:build ptolemy

package %s

import (
	"context"
	"fmt"

	"example.com/m/events"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

type Store map[string]string

func (s Store) Put(key, value string) {
	ptolemy.Announce[events.Change](key)
	{
		s[key] = value
	}
}

func (s Store) Delete(keys ...string) (n int) {
	for _, key := range keys {
		ptolemy.Announce[events.Change](key)
		{
			if s[key] == "" {
				continue
			}
			delete(s, key)
			n++
		}
	}
	return n
}

//ptolemy:announce events.Load
func (s Store) Get(ctx context.Context, key string) (string, error) {
	value, ok := s[key]
	if !ok {
		return "", fmt.Errorf("no %%q", key)
	}
	return value, ctx.Err()
}
`

const countFile = `package %s

import (
	_ "example.com/m/events"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

type counter struct{ n int }

//ptolemy:after events.Change
func (c *counter) count() { c.n++ }

func Check() {
	c := new(counter)
	defer ptolemy.Register(c).Deregister()
	Store{}.Put("a", "b")
	if c.n != 1 {
		panic("the handler did not run")
	}
}
`

const plainFile = `package %s

import (
	"fmt"
	"sort"
	"strconv"
	"strings"
)

// Table%[2]d holds sums by name.
type Table%[2]d struct {
	names []string
	sums  map[string]int
}

// Parse adds lines of the form name=number.
func (t *Table%[2]d) Parse(text string) error {
	for i, line := range strings.Split(text, "\n") {
		name, number, ok := strings.Cut(line, "=")
		if !ok {
			continue
		}
		n, err := strconv.Atoi(strings.TrimSpace(number))
		if err != nil {
			return fmt.Errorf("line %%d: %%w", i+1, err)
		}
		t.Add(name, n)
	}
	return nil
}

// Add adds to a sum.
func (t *Table%[2]d) Add(name string, n int) {
	if t.sums == nil {
		t.sums = map[string]int{}
	}
	if _, ok := t.sums[name]; !ok {
		t.names = append(t.names, name)
	}
	t.sums[name] += n
}

// String lists the sums in order.
func (t *Table%[2]d) String() string {
	sort.Strings(t.names)
	var b strings.Builder
	for _, name := range t.names {
		fmt.Fprintf(&b, "%%s=%%d\n", name, t.sums[name])
	}
	return b.String()
}
`
