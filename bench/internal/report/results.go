// Package report turns benchmark results into a verdict on each target, and a chart.
package report

import (
	"cmp"
	"io"
	"regexp"
	"slices"

	"github.com/aclements/go-moremath/stats"
	"golang.org/x/perf/benchfmt"
)

// A key names one measurement, as go test prints it.
type key struct{ name, unit string }

// Results are the samples of each measurement, one for each round.
type Results map[key][]float64

var procsSuffix = regexp.MustCompile(`-\d+$`)

// Read reads results in Go's benchmark format.
func Read(r io.Reader) (Results, error) {
	results := Results{}
	reader := benchfmt.NewReader(r, "results")
	for reader.Scan() {
		switch record := reader.Result().(type) {
		case *benchfmt.SyntaxError:
			return nil, record
		case *benchfmt.Result:
			for _, v := range record.Values {
				// The reader rescales some units, and then keeps the original too.
				k := key{procsSuffix.ReplaceAllString(record.Name.String(), ""), cmp.Or(v.OrigUnit, v.Unit)}
				results[k] = append(results[k], cmp.Or(v.OrigValue, v.Value))
			}
		}
	}
	return results, reader.Err()
}

// median returns the median of a measurement, and whether it was made.
func (r Results) median(name, unit string) (float64, bool) {
	samples := r[key{name, unit}]
	return medianOf(samples), len(samples) > 0
}

func medianOf(samples []float64) float64 { return stats.Sample{Xs: samples}.Quantile(0.5) }

// ratios compares two measurements that were both made. The typical ratio is
// the median of those within each round, which a slow spell disturbs least.
// The other is that of their best rounds, when the machine was quietest.
func (r Results) ratios(name, base, unit string) (typical, best float64) {
	xs, ys := r[key{name, unit}], r[key{base, unit}]
	var byRound []float64
	for i := range min(len(xs), len(ys)) {
		byRound = append(byRound, xs[i]/ys[i])
	}
	return medianOf(byRound), slices.Min(xs) / slices.Min(ys)
}
