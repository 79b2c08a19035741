package edit

import (
	"strings"
	"testing"
)

const text = "0123456789"

func apply(start, end int, edits []replacement) string {
	var b Buffer
	for _, e := range edits {
		b.Replace(e.start, e.end, e.text)
	}
	return b.Apply(start, end, func(start, end int) string { return "<" + text[start:end] + ">" })
}

func TestApply(t *testing.T) {
	for _, test := range []struct {
		name       string
		start, end int
		edits      []replacement
		want       string
	}{
		{"no edits", 2, 5, nil, "<234>"},
		{"empty stretch", 3, 3, []replacement{{3, 3, "a"}}, "a"},
		{"in any order", 0, 10, []replacement{{7, 9, "b"}, {1, 2, "a"}}, "<0>a<23456>b<9>"},
		{"deletion", 0, 4, []replacement{{1, 3, ""}}, "<0><3>"},
		{"adjacent and at both ends", 0, 4, []replacement{{0, 2, "a"}, {2, 4, "b"}, {4, 4, "c"}}, "abc"},
		{"insertions in order and first", 0, 4, []replacement{{1, 3, "c"}, {1, 1, "a"}, {1, 1, "b"}}, "<0>abc<3>"},
	} {
		if got := apply(test.start, test.end, test.edits); got != test.want {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestApplyRefuses(t *testing.T) {
	for name, edits := range map[string][]replacement{
		"overlap":          {{2, 5, ""}, {4, 6, ""}},
		"insertion inside": {{2, 5, ""}, {3, 3, ""}},
		"before the start": {{1, 3, ""}},
		"past the end":     {{7, 9, ""}},
		"backwards":        {{5, 4, ""}},
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if message, _ := recover().(string); !strings.HasPrefix(message, "edit: ") {
					t.Errorf("got panic %q, want one from this package", message)
				}
			}()
			apply(2, 8, edits)
		})
	}
}
