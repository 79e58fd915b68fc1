package reproduction

import (
	_ "embed" // For the page's template.
	"io"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/page"
)

//go:embed page.html
var pageSource string

// WritePage writes every table, figure and claim as one HTML file.
func (r *Reproduction) WritePage(w io.Writer) error {
	fragment, err := page.Fragment(page.Template(pageSource), pageData{r})
	if err != nil {
		return err
	}
	return page.Write(w, "Burnat and Davidson (2026), reproduced", fragment)
}

type pageData struct{ *Reproduction }

func (pageData) ForPeople(f *frames.Frame) *frames.Frame { return ForPeople(f) }
