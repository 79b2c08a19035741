package flow

import (
	"go/token"
	"math/rand/v2"
	"slices"
	"testing"
)

// TestSpans compares Around with a look at every span, on spans that nest and cross.
func TestSpans(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		var spans Spans[int]
		all := make([]Span, random.IntN(12))
		for i, start := range random.Perm(30)[:len(all)] {
			all[i] = Span{token.Pos(start), token.Pos(start + random.IntN(15))}
			spans.Add(all[i], i)
		}
		spans.Index()
		for pos := range token.Pos(45) {
			want := slices.DeleteFunc(slices.Clone(all), func(s Span) bool { return !s.Has(pos) })
			slices.SortFunc(want, func(a, b Span) int { return int(b.Pos - a.Pos) })
			var got []Span
			for _, i := range spans.Around(pos) {
				got = append(got, all[i])
			}
			if !slices.Equal(got, want) {
				t.Fatalf("around %d in %v: got %v, want %v", pos, all, got, want)
			}
		}
	}
}
