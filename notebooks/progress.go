package notebooks

import (
	"fmt"
	"html"

	"github.com/auditgame/auditgame/internal/cellpipe"
	"github.com/auditgame/auditgame/internal/incell"
	"github.com/auditgame/auditgame/internal/progress"
)

func init() {
	if incell.Running() {
		progress.Fallback = func() progress.Display { return progressBar(cellpipe.NewDisplayID()) }
	}
}

// progressBar is the ID of an output that is updated in place. A bar that
// cannot be drawn must not stop the work, so it drops errors.
type progressBar string

func (id progressBar) Update(label string, done, total int64) {
	text := fmt.Sprintf("%s: %.0f%%", label, 100*float64(done)/float64(max(total, 1)))
	_ = cellpipe.Send(cellpipe.Bundle{
		plainText: text,
		htmlText:  fmt.Sprintf(`<progress value="%d" max="%d"></progress> %s`, done, total, html.EscapeString(text)),
	}, string(id))
}

// Clear leaves an empty output, which shows as nothing. Saving and exporting drop it.
func (id progressBar) Clear() { _ = cellpipe.Send(cellpipe.Bundle{}, string(id)) }
