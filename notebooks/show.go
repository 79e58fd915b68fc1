// Package notebooks is what a notebook cell needs, under GoNB and under the
// built-in kernel: it shows tables and figures, stops a cell on an error, and
// keeps results for later cells. Importing it also gives long runs a progress bar.
package notebooks

import (
	"fmt"
	"os"

	"github.com/auditgame/auditgame/internal/cellpipe"
	"github.com/auditgame/auditgame/internal/incell"
)

// Show displays each item in turn:
//
//   - a *frames.Frame, a chain of table verbs, a gota data frame, or anything with
//     a method Table() *frames.Frame as a table, cut after 60 rows with a count;
//   - a *plotting.Figure or a *plot.Plot as a picture;
//   - nil not at all, and anything else as fmt.Print would write it.
//
// An error among the items is shown in place of them all, with the cell's line,
// and fails the cell. So Show can take both results of a call. An item that cannot be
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
	if incell.Running() {
		incell.Fail(err)
	}
	fmt.Fprintln(os.Stderr, "error:", err)
}

func show(item any) error {
	data, err := render(item)
	if err != nil {
		return err
	}
	return display(data)
}

func display(data cellpipe.Bundle) error {
	if incell.Running() {
		return cellpipe.Send(data, "")
	}
	_, err := fmt.Println(data[plainText])
	return err
}
