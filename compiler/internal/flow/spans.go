package flow

import (
	"cmp"
	"go/token"
	"iter"
	"slices"
	"sort"
)

// Spans finds the spans that hold a position, without looking at all of them.
// Each has a value. The zero Spans is empty.
type Spans[T any] struct {
	entries []spanEntry[T]
}

type spanEntry[T any] struct {
	Span
	value T
	// outer is the nearest earlier entry that has not ended where this starts, or -1.
	outer int
}

// Add adds a span. Index must be called after the last.
func (s *Spans[T]) Add(span Span, value T) {
	s.entries = append(s.entries, spanEntry[T]{Span: span, value: value})
}

// Index prepares for Around.
func (s *Spans[T]) Index() {
	slices.SortStableFunc(s.entries, func(a, b spanEntry[T]) int { return cmp.Compare(a.Pos, b.Pos) })
	for i := range s.entries {
		outer := i - 1
		for outer >= 0 && s.entries[outer].End <= s.entries[i].Pos {
			outer = s.entries[outer].outer
		}
		s.entries[i].outer = outer
	}
}

// Around yields the spans that hold pos, the one that starts last first.
func (s Spans[T]) Around(pos token.Pos) iter.Seq2[Span, T] {
	return func(yield func(Span, T) bool) {
		after := sort.Search(len(s.entries), func(i int) bool { return s.entries[i].Pos > pos })
		for i := after - 1; i >= 0; i = s.entries[i].outer {
			if e := s.entries[i]; e.Has(pos) && !yield(e.Span, e.value) {
				return
			}
		}
	}
}
