// Package edit applies a set of replacements to a stretch of text.
package edit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A Buffer queues replacements, which are given in offsets of the original
// text and must not overlap.
type Buffer struct {
	edits []replacement
}

type replacement struct {
	start, end int
	text       string
}

// Replace queues the replacement of the text from start to end. Insertions at
// one offset keep their order, and precede a replacement that starts there.
func (b *Buffer) Replace(start, end int, text string) {
	b.edits = append(b.edits, replacement{start, end, text})
}

// Apply returns the stretch from start to end with the replacements made.
// Keep gives the text of each part that stays.
//
// It panics if replacements overlap or leave the stretch, which is a fault in
// the caller that must not turn into wrong output.
func (b *Buffer) Apply(start, end int, keep func(start, end int) string) string {
	slices.SortStableFunc(b.edits, func(x, y replacement) int {
		return cmp.Or(cmp.Compare(x.start, y.start), cmp.Compare(x.end, y.end))
	})
	var out strings.Builder
	for _, e := range append(b.edits, replacement{end, end, ""}) {
		if e.start < start || e.end < e.start {
			panic(fmt.Sprintf("edit: replacement of [%d, %d) overlaps the text before %d", e.start, e.end, start))
		}
		if e.start > start {
			out.WriteString(keep(start, e.start))
		}
		out.WriteString(e.text)
		start = e.end
	}
	return out.String()
}
