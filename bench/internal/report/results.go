// Package report turns benchmark results into a verdict on each target, and a chart.
package report

import (
	"cmp"
	"io"
	"regexp"
	"slices"

	"golang.org/x/perf/benchfmt"
)

// A key names one measurement, as go test prints it.
type key struct{ name, unit string }

// Results are the samples of each measurement.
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
	samples := slices.Sorted(slices.Values(r[key{name, unit}]))
	if len(samples) == 0 {
		return 0, false
	}
	return (samples[(len(samples)-1)/2] + samples[len(samples)/2]) / 2, true
}
