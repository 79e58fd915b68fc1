package plotting_test

import (
	"bytes"
	"errors"
	"fmt"
	"log"

	"github.com/auditgame/auditgame/plotting"
)

func Example() {
	days, level := []float64{1, 2, 3}, []float64{0.50, 0.54, 0.61}
	p := plotting.New("Water level", "Day", "Metres")
	err := errors.Join(
		plotting.Band(p, "usual range", plotting.Series(0), days, []float64{0.47, 0.48, 0.49},
			[]float64{0.53, 0.55, 0.57}),
		plotting.Line(p, "measured", plotting.Series(0).WithMarkers(), days, level),
		plotting.HLine(p, "alarm", plotting.Guide(), 0.6),
	)
	if err != nil {
		log.Fatal(err)
	}
	var pdf bytes.Buffer
	if err := plotting.NewFigure(p).WritePDF(&pdf); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4s\n", pdf.Bytes())
	// Output: %PDF
}

func ExampleHeatMap() {
	p, err := plotting.HeatMap{
		Rows:     []string{"north", "south"},
		Columns:  []string{"spring", "autumn"},
		Values:   [][]float64{{12, 30}, {7, 21}},
		BarLabel: "days of rain",
	}.Plot()
	if err != nil {
		log.Fatal(err)
	}
	var svg bytes.Buffer
	if err := plotting.NewFigure(p).WriteSVG(&svg); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4s\n", svg.Bytes())
	// Output: <svg
}
