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
//   - nil not at all, and anything else as fmt.Print would write it.
//
// An error among the items is shown in place of them all, on standard error, and
// fails the cell. So Show can take both results of a call. An item that cannot be
// shown fails the cell too. Outside a notebook, Show prints text and always returns.
func Show(items ...any) {
	for _, item := range items {
		if err, failed := item.(error); failed {
			fail(err)
			return
		}
	}
	for _, item := range items {
		if item == nil {
			continue
		}
		if err := show(item); err != nil {
			fail(fmt.Errorf("cannot show %T: %w", item, err))
		}
	}
}

func fail(err error) {
	fmt.Fprintln(os.Stderr, "error:", err)
	if cellpipe.InCell() {
		os.Exit(1) // A cell is a process of its own, and this is how it fails.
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
