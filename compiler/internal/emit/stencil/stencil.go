// Package stencil formats generated declarations as gofmt would, many times faster.
//
// Most of a twin is declarations that differ from others only in their words.
// So gofmt lays out one stencil for all of those, and their words fill it in:
//
//	var siteGet = impl.Site {Line : 12} // has the stencil
//	var X = X {X : X}                   // which gofmt makes
//	var X = X{X: X}                     // and so it becomes
//	var siteGet = impl.Site{Line: 12}
package stencil

import (
	"bytes"
	"go/format"
	"go/token"
	"strings"
	"sync"
	"unicode/utf8"
)

// A Set remembers the stencils that gofmt has laid out. The zero value is empty, and may be used concurrently.
type Set struct {
	mu sync.RWMutex
	// layouts has the formatted text between the holes of each stencil.
	layouts map[string][]string
}

// Format returns declarations formatted, with a blank line before each.
func (s *Set) Format(decls []string) ([]byte, error) {
	size := 0
	for _, decl := range decls {
		size += len(decl)
	}
	out := make([]byte, 0, size)
	var c cutter
	for _, decl := range decls {
		if !c.cut(decl) {
			text, err := gofmt(decl)
			if err != nil {
				return nil, err
			}
			out = append(out, text...)
			continue
		}
		layout, err := s.layout(c.stencil)
		if err != nil {
			return nil, err
		}
		for i, word := range c.words {
			out = append(append(out, layout[i]...), word...)
		}
		out = append(out, layout[len(c.words)]...)
	}
	return out, nil
}

// A hole is where a word was. It is repeated where the word's width matters.
const hole = 'X'

func (s *Set) layout(stencil []byte) ([]string, error) {
	s.mu.RLock()
	layout := s.layouts[string(stencil)]
	s.mu.RUnlock()
	if layout != nil {
		return layout, nil
	}
	text, err := gofmt(string(stencil))
	if err != nil {
		return nil, err
	}
	layout = strings.FieldsFunc(string(text), func(r rune) bool { return r == hole })
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.layouts == nil {
		s.layouts = map[string][]string{}
	}
	s.layouts[string(stencil)] = layout
	return layout, nil
}

func gofmt(decl string) ([]byte, error) {
	const clause = "package p\n"
	text, err := format.Source([]byte(clause + "\n" + decl))
	return bytes.TrimPrefix(text, []byte(clause)), err
}

// A cutter takes the words out of a declaration: names, numbers, strings and the text of comments.
type cutter struct {
	stencil []byte
	words   []string
}

// cut reports whether the stencil gives the declaration's layout, whatever its words.
func (c *cutter) cut(decl string) bool {
	c.stencil, c.words = c.stencil[:0], c.words[:0]
	// The cutter knows only plain strings and line comments, and gofmt aligns a list that has several lines.
	for _, hazard := range []string{"'", "`", "\\", "/*", ",\n", "(\n"} {
		if strings.Contains(decl, hazard) {
			return false
		}
	}
	inStruct := false
	for at := 0; at < len(decl); {
		rest, startsLine := decl[at:], at == 0 || decl[at-1] == '\n'
		n := wordLength(rest)
		word := rest[:n]
		switch {
		case n == 0 && rest[0] == '/':
			if !startsLine || !strings.HasPrefix(rest, "// ") {
				return false
			}
			line, _, _ := strings.Cut(rest, "\n")
			c.stencil, n = append(c.stencil, "// "...), len(line)
			c.take(strings.TrimRight(line[len("// "):], " "), 1)
		case n == 0:
			c.stencil, n = append(c.stencil, rest[0]), 1
		case word == "struct" && !inStruct && bytes.Contains(c.stencil, []byte("type ")):
			c.stencil, inStruct = append(c.stencil, word...), true
		case word == "struct" || word == "interface":
			return false // its length decides whether it stays on one line
		case word == "func" && hasBodyOnLine(rest):
			return false // so does that of a function
		case isDigit(word[0]) && !isInteger(decl, at, n):
			return false // 1e+3 would be cut in two
		case token.IsKeyword(word):
			c.stencil = append(c.stencil, word...)
		case inStruct && startsLine:
			c.take(word, utf8.RuneCountInString(word)) // the types of fields are aligned
		default:
			c.take(word, 1)
		}
		at += n
	}
	return true
}

func (c *cutter) take(word string, width int) {
	c.words = append(c.words, word)
	for range width {
		c.stencil = append(c.stencil, hole)
	}
}

// hasBodyOnLine reports whether braces close on the first line of a text.
func hasBodyOnLine(text string) bool {
	line, _, _ := strings.Cut(text, "\n")
	return strings.Contains(line, "}")
}

// wordLength returns the length of the string, number or name that text starts with, or 0. A name may be qualified.
func wordLength(text string) (n int) {
	if text[0] == '"' {
		return strings.IndexByte(text[1:], '"') + len(`""`)
	}
	for n < len(text) && (inName(text[n]) || n > 0 && text[n] == '.' && n+1 < len(text) && inName(text[n+1])) {
		n++
	}
	return n
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func inName(b byte) bool {
	return 'a' <= b && b <= 'z' || 'A' <= b && b <= 'Z' || isDigit(b) || b == '_' || b >= utf8.RuneSelf
}

// isInteger reports whether n bytes of a text are a whole number in plain digits.
func isInteger(text string, at, n int) bool {
	return strings.Trim(text[at:at+n], "0123456789") == "" &&
		!strings.HasSuffix(text[:at], ".") && !strings.HasPrefix(text[at+n:], ".")
}
