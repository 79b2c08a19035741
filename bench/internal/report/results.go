// Package report turns benchmark results into a verdict on each target, and a chart.
package report

import (
	"cmp"
	"io"
	"regexp"

	"github.com/aclements/go-moremath/stats"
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

// quantile returns the value below which a share q of a measurement's samples
// lie, and whether it was made.
func (r Results) quantile(q float64, name, unit string) (float64, bool) {
	samples := r[key{name, unit}]
	return stats.Sample{Xs: samples}.Quantile(q), len(samples) > 0
}

// The quantiles that are reported. Other work on the host only ever adds time,
// so the lower quartile repeats from run to run better than the median does.
const (
	quartile = 0.25
	median   = 0.5
)
