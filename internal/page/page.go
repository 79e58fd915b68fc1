// Package page writes HTML pages that need no script and no other file.
package page

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"strings"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/plotting"
)

//go:embed page.css
var style string

// Template parses the body of a page. It may call table on a frame, and figure on a figure.
func Template(source string) *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"table":  func(f *frames.Frame) (template.HTML, error) { return markup(f.WriteHTML) },
		"figure": func(f *plotting.Figure) (template.HTML, error) { return markup(f.WriteSVG) },
	}).Parse(source))
}

// markup trusts write to have escaped its own text.
func markup(write func(io.Writer) error) (template.HTML, error) {
	var out strings.Builder
	err := write(&out)
	return template.HTML(out.String()), err
}

// Fragment fills in a body. Its styles touch nothing around it, so a notebook can show it.
func Fragment(body *template.Template, data any) (string, error) {
	var out strings.Builder
	err := body.Execute(&out, data)
	return "<style>\n" + style + "</style>\n<main class=\"ag-page\">\n" + out.String() + "</main>\n", err
}

// Write makes a whole page of a fragment.
func Write(w io.Writer, title, fragment string) error {
	_, err := fmt.Fprintf(w, `<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>%s</title>
<style>:root { color-scheme: light dark; } 
@page { size: A4; margin: 18mm; @bottom-center { content: "Page " counter(page) " of " counter(pages); font: 9pt sans-serif; } }</style>
%s</html>
`, template.HTMLEscapeString(title), fragment)
	return err
}
