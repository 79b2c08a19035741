// Package linecomment formats a twin, and adds the //line comments that make its
// code report the source's lines in errors, stack traces and the debugger.
//
// The comments can only be worked out after gofmt, which splits and joins lines.
// So the printer marks where each part of its text comes from, and [LayOut]
// follows the marks through the formatting:
//
//	text := Copied.Text(40, "x = 1") + "\n" + Pinned.Text(40, "return x")
//	twin, err := LayOut(prologue, text, name, locate) // both report the line of offset 40
package linecomment

import (
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"
)

// A Kind says how marked text relates to the source at its offset. Marks nest,
// and the innermost counts.
type Kind byte

// The kinds.
const (
	// Copied text is the source itself, from the offset on.
	Copied Kind = 'c'
	// Pinned text is generated, and stands for the source at the offset.
	Pinned Kind = 'p'
	// Loose text is pinned, but may as well stand for the line after.
	Loose Kind = 'l'

	own Kind = 'o' // generated text that stands for itself
	end Kind = 'e'
)

// Marks are set off by NUL, which no Go source has.
const endMark = "\x00" + string(end) + "\x00"

func (k Kind) mark(offset int) string { return "\x00" + string(k) + strconv.Itoa(offset) + "\x00" }

// Text returns text, marked.
func (k Kind) Text(offset int, text string) string { return k.mark(offset) + text + endMark }

// Code returns code, marked.
func (k Kind) Code(offset int, code jen.Code) *jen.Statement {
	return jen.Custom(jen.Options{Open: k.mark(offset), Close: endMark}, code)
}

// Unmarked returns text without its marks.
func Unmarked(text string) string {
	plain, _ := unmark(text)
	return plain
}

// An origin is the mark that holds from some offset of the text on.
type origin struct {
	at     int
	kind   Kind
	offset int
}

// unmark returns text without its marks, and their origins in order.
func unmark(text string) (string, []origin) {
	var plain strings.Builder
	plain.Grow(len(text))
	stack := []origin{{kind: own}}
	origins := []origin{stack[0]}
	for i, part := range strings.Split(text, "\x00") {
		switch {
		case i%2 == 0:
			plain.WriteString(part)
			continue
		case Kind(part[0]) == end:
			stack = stack[:len(stack)-1]
		default:
			offset, _ := strconv.Atoi(part[1:])
			stack = append(stack, origin{kind: Kind(part[0]), offset: offset})
		}
		top := stack[len(stack)-1]
		top.at = plain.Len()
		origins = append(origins, top)
	}
	return plain.String(), origins
}
