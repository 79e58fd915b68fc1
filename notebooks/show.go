// Package notebooks puts tables, figures and text in the output of a notebook
// cell, under GoNB and under the built-in kernel. Importing it also gives long
// runs a progress bar in the cell.
package notebooks

import (
	"fmt"
	"os"

	"github.com/auditgame/auditgame/internal/cellpipe"
)

// Show displays each item in turn:
//
//   - a *frames.Frame, a gota data frame, or anything with a method
//     Table() *frames.Frame as a table, cut after 60 rows with a count;
//   - a *plotting.Figure or a *plot.Plot as a picture;
//   - an error as its message, and a nil one not at all, so that Show can take
//     both results of a call;
//   - anything else as fmt.Print would write it.
//
// Outside a notebook, Show prints text. What cannot be shown is reported on
// standard error.
func Show(items ...any) {
	for _, item := range items {
		if item == nil {
			continue
		}
		if err := show(item); err != nil {
			fmt.Fprintf(os.Stderr, "cannot show %T: %v\n", item, err)
		}
	}
}

func show(item any) error {
	data, err := render(item)
	if err != nil {
		return err
	}
	if cellpipe.InCell() {
		return cellpipe.Send(data, "")
	}
	_, err = fmt.Println(data[plainText])
	return err
}
