package frames_test

import (
	"fmt"
	"log"
	"os"

	"github.com/auditgame/auditgame/frames"
)

func Example() {
	f, err := frames.New(
		frames.Strings("town", []string{"Ayr", "Bath", "Ayr", "Bath"}),
		frames.Floats("rain", []float64{1.52, 0.70, 1.66, 0.78}),
	)
	if err != nil {
		log.Fatal(err)
	}
	means, err := f.Chain().GroupBy("town").Summarise(frames.Count(), frames.Mean("rain"), frames.StdErr("rain")).Frame()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(means)
	// Output:
	// town  count    rain_mean
	// ----  -----  -----------
	// Ayr       2  1.59 ± 0.07
	// Bath      2  0.74 ± 0.04
}

func ExampleChain_Filter() {
	f, err := frames.New(frames.Floats("rain", []float64{1.52, 0.71}))
	if err != nil {
		log.Fatal(err)
	}
	_, err = f.Chain().Filter(func(r frames.Row) bool { return r.Float("rian") > 1 }).Frame()
	fmt.Println(err)
	// Output: step 1, Filter: unknown column "rian"; did you mean "rain"?
}

func ExampleChain_Pivot() {
	long, err := frames.FromRows([]string{"town", "year", "rain"}, [][]any{
		{"Ayr", 2020, 1.52}, {"Ayr", 2021, 1.66}, {"Bath", 2021, 0.78},
	})
	if err != nil {
		log.Fatal(err)
	}
	wide, err := long.Chain().Pivot("town", "year", "rain").Frame()
	if err != nil {
		log.Fatal(err)
	}
	if err := wide.WriteMarkdown(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// | town | 2020 | 2021 |
	// | :--- | ---: | ---: |
	// | Ayr  | 1.52 | 1.66 |
	// | Bath |    – | 0.78 |
	//
	// Rain, by year: columns "2020" to "2021".
}
