package report

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ptolemygo/ptolemygo/bench/internal/harness"
)

func read(t *testing.T, text string) Results {
	t.Helper()
	results, err := Read(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func TestJudge(t *testing.T) {
	results := read(t, `
BenchmarkX/impl=a-2 1 900 ns/op 1 allocs/op
BenchmarkX/impl=b-2 1 5 ns/op
BenchmarkX/impl=a-2 1 4 ns/op 1 allocs/op
BenchmarkX/impl=b-2 1 8 ns/op
BenchmarkX/impl=a-2 1 6 ns/op 1 allocs/op
BenchmarkX/impl=b-2 1 15 ns/op
`)
	slack := versus("", "X/impl=*", "b", "a", 1.3)
	slack.slack = 12
	for _, c := range []struct {
		target target
		want   string
	}{
		{versus("", "X/impl=*", "a", "b", 0.5), "6 ns|8 ns|0.50×|0.80×|≤ 0.5×|met"},
		{versus("", "X/impl=*", "a", "b", 0.4), "6 ns|8 ns|0.50×|0.80×|≤ 0.4×|MISSED"},
		{versus("", "X/impl=*", "a", "b", 1).allocating(0), "6 ns|8 ns|0.50×|0.80×|≤ 1×|MISSED: 1 allocations"},
		{versus("", "X/impl=*", "a", "b", 0), "6 ns|8 ns|0.50×|0.80×||reported"},
		{versus("", "X/impl=*", "a", "c", 1), "|||||not measured"},
		{slack, "8 ns|6 ns|2.00×|1.25×|≤ 3×|met"},
	} {
		if got := strings.ReplaceAll(results.judge(c.target), "\t", "|"); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestChart(t *testing.T) {
	var text, svg strings.Builder
	if err := read(t, "").WriteChart(&svg); err == nil {
		t.Error("a chart was drawn from no results")
	}
	for _, panel := range panels {
		for _, s := range panel.series {
			for _, n := range harness.Counts {
				fmt.Fprintf(&text, "Benchmark"+s.pattern+" 1 %d ns/op\n", n, n+1)
			}
		}
	}
	if err := read(t, text.String()).WriteChart(&svg); err != nil {
		t.Fatal(err)
	}
	for _, panel := range panels {
		for _, s := range panel.series {
			if !strings.Contains(svg.String(), ">"+s.label+"<") {
				t.Errorf("the chart lacks the label %q", s.label)
			}
		}
	}
}
