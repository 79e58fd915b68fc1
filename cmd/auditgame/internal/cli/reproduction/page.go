package reproduction

import (
	_ "embed" // For the page's template.
	"html/template"
	"io"
	"strings"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/plotting"
)

//go:embed page.html
var pageSource string

// WritePage writes every table, figure and claim as one HTML file, which needs no
// script and no other file.
func (r *Reproduction) WritePage(w io.Writer) error {
	page, err := template.New("page").Funcs(template.FuncMap{
		"table":  func(f *frames.Frame) (template.HTML, error) { return markup(ForPeople(f).WriteHTML) },
		"figure": func(f *plotting.Figure) (template.HTML, error) { return markup(f.WriteSVG) },
	}).Parse(pageSource)
	if err != nil {
		return err
	}
	return page.Execute(w, r)
}

// markup trusts write to have escaped its own text.
func markup(write func(io.Writer) error) (template.HTML, error) {
	var out strings.Builder
	err := write(&out)
	return template.HTML(out.String()), err
}
