package report

import (
	"fmt"
	"image/color"
	"io"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/ptolemygo/ptolemygo/bench/internal/harness"
)

// A series is one line. Its pattern has a %d for the number of handlers.
type series struct {
	label, pattern string
	ours           bool
}

// A panel is one plot.
type panel struct {
	title  string
	series []series
}

var panels = []panel{
	{"Observing a change (after)", []series{
		{"ptolemygo, one type", "After/types=one/n=%d/impl=events", true},
		{"ptolemygo, mixed types", "After/types=mixed/n=%d/impl=events", true},
		{"list under a mutex", "After/types=mixed/n=%d/impl=mutex", false},
		{"copy-on-write list", "After/types=mixed/n=%d/impl=cow", false},
		{"EventBus", "After/types=mixed/n=%d/impl=eventbus", false},
	}},
	{"Wrapping a change (when)", []series{
		{"ptolemygo", "When/block=receiver/types=mixed/n=%d/impl=events", true},
		{"ptolemygo, block has locals", "When/block=locals/types=mixed/n=%d/impl=events", true},
		{"list under a mutex (cannot wrap)", "After/types=mixed/n=%d/impl=mutex", false},
		{"interceptor chain", "When/block=receiver/types=mixed/n=%d/impl=interceptors", false},
		{"pocketbase hook", "When/block=receiver/types=mixed/n=%d/impl=pocketbase", false},
	}},
}

// styles tell the lines of a panel apart, also without colour.
var styles = []struct {
	color color.RGBA
	shape draw.GlyphDrawer
}{
	{color.RGBA{0x00, 0x4f, 0x9e, 0xff}, draw.CircleGlyph{}},
	{color.RGBA{0x2f, 0xa4, 0xe7, 0xff}, draw.BoxGlyph{}},
	{color.RGBA{0x55, 0x55, 0x55, 0xff}, draw.TriangleGlyph{}},
	{color.RGBA{0xe0, 0x8e, 0x00, 0xff}, draw.CrossGlyph{}},
	{color.RGBA{0xc4, 0x3c, 0x6e, 0xff}, draw.RingGlyph{}},
}

// WriteChart draws cost against handlers as an SVG.
func (r Results) WriteChart(w io.Writer) error {
	plot.DefaultFont = font.Font{Typeface: "Liberation", Variant: "Sans"}
	const width, height = 760, 360
	svg := vgsvg.New(width, height)
	canvas := draw.New(svg)
	// A page may be dark, so the margins need a background too.
	canvas.SetColor(color.White)
	canvas.Fill(canvas.Rectangle.Path())
	tiles := draw.Tiles{Rows: 1, Cols: len(panels), PadX: 24, PadLeft: 8, PadRight: 12, PadTop: 8, PadBottom: 8}
	for i, panel := range panels {
		p, err := r.plot(panel)
		if err != nil {
			return err
		}
		p.Draw(tiles.At(canvas, i, 0))
	}
	_, err := svg.WriteTo(w)
	return err
}

func (r Results) plot(panel panel) (*plot.Plot, error) {
	p := plot.New()
	// A longer label on a log axis makes the library leave a gap above the plot.
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = panel.title+": time per call", "handlers", "ns"
	p.Title.Padding = 6
	p.Legend.TextStyle.Font.Size, p.Legend.ThumbnailWidth, p.Legend.Padding = 10, 28, 3
	var xTicks, yTicks plot.ConstantTicks
	for _, n := range harness.Counts {
		xTicks = append(xTicks, plot.Tick{Value: float64(n), Label: fmt.Sprint(n)})
	}
	for ns := 1; ns <= 10_000; ns *= 10 {
		yTicks = append(yTicks, plot.Tick{Value: float64(ns), Label: fmt.Sprint(ns)})
	}
	p.X.Tick.Marker, p.Y.Tick.Marker, p.Y.Scale = xTicks, yTicks, plot.LogScale{}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{0xdd}
	p.Add(grid)
	for i, s := range panel.series {
		var points plotter.XYs
		for _, n := range harness.Counts {
			ns, ok := r.median(fmt.Sprintf(s.pattern, n), "ns/op")
			if !ok {
				return nil, fmt.Errorf("no result for "+s.pattern, n)
			}
			points = append(points, plotter.XY{X: float64(n), Y: ns})
		}
		line, marks, err := plotter.NewLinePoints(points)
		if err != nil {
			return nil, err
		}
		line.Color, marks.Color, marks.Shape, line.Width = styles[i].color, styles[i].color, styles[i].shape, 2
		if !s.ours {
			line.Width, line.Dashes = 1.2, []vg.Length{4, 2}
		}
		p.Add(line, marks)
		p.Legend.Add(s.label, line, marks)
	}
	// The panels share a scale, which leaves the legend room below the lines.
	p.Y.Min, p.Y.Max = min(p.Y.Min, 0.4), max(p.Y.Max, 15_000)
	return p, nil
}
