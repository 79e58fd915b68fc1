package notebooks_test

import (
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/notebooks"
)

// In a notebook the table is HTML; here it is text.
func ExampleShow() {
	notebooks.Show(frames.New(
		frames.Strings("policy", []string{"one_shot", "periodic"}),
		frames.Ints("audits", []int{1, 4}),
	))
	// Output:
	// policy    audits
	// --------  ------
	// one_shot       1
	// periodic       4
}
