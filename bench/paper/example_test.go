package paper_test

import (
	"context"
	"fmt"
	"log"

	"github.com/auditgame/auditgame/bench/paper"
)

func ExampleR2Table() {
	table, err := paper.R2Table(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(table.Floats("detection_rate"))
	// Output: [0 1 1] <nil>
}

func ExamplePrinted() {
	printed, err := paper.Printed("r2", "covered_surface_exposure")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(printed.Strings("paper"))
	// Output: [400 ± 0 400 ± 0 257 ± 7] <nil>
}
