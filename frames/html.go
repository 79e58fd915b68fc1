package frames

import (
	"html"
	"io"
	"strings"
)

// htmlStyle names no colour, so a table follows the theme of its page. The
// selectors are specific enough to win over JupyterLab's table rules.
const htmlStyle = `<style>
div.frame{overflow-x:auto;margin:.6em 0}
div.frame table.frame{border-collapse:collapse;table-layout:auto;margin:0;color:inherit;font-variant-numeric:tabular-nums;border-block:1.5px solid}
div.frame table.frame caption{caption-side:top;text-align:left;font-weight:600;color:inherit;padding:0 0 .4em}
div.frame table.frame tr>*{padding:.3em .7em;text-align:right;max-width:none}
div.frame table.frame td{white-space:nowrap}
div.frame table.frame tr>.text{text-align:left;white-space:normal}
div.frame table.frame th{border-bottom:1px solid;vertical-align:bottom}
div.frame table.frame tbody tr{background:none}
div.frame table.frame tbody tr:nth-child(even){background:#8882}
div.frame p.note{margin:.4em 0 0;max-width:50em;font-size:.9em;opacity:.85}
</style>
`

// figureSpace is as wide as a digit.
const figureSpace = "\u2007"

// WriteHTML writes a fragment for a notebook or a page: a table with the title
// as its caption, then the notes. It takes its font and colours from the page.
func (f *Frame) WriteHTML(w io.Writer) error {
	var out strings.Builder
	element := func(tag, attributes, text string) {
		out.WriteString("<" + tag + attributes + ">" + escapeHTML(text) + "</" + tag + ">")
	}
	// The last two classes keep MathJax 3 and 2 from reading dollar signs.
	out.WriteString(`<div class="frame mathjax_ignore tex2jax_ignore">` + htmlStyle + `<table class="frame">`)
	if f.title != "" {
		element("caption", "", f.title)
	}
	columns := f.display()
	class := map[bool]string{false: ` class="text"`}
	out.WriteString("\n<thead><tr>")
	for _, c := range columns {
		element("th", class[c.numeric], c.name)
	}
	out.WriteString("</tr></thead>\n<tbody>\n")
	for row := range f.Len() {
		out.WriteString("<tr>")
		for _, c := range columns {
			cell := c.cells[row]
			element("td", class[c.numeric], cell.text+strings.Repeat(figureSpace, cell.pad))
		}
		out.WriteString("</tr>\n")
	}
	out.WriteString("</tbody></table>")
	for _, note := range f.notes {
		out.WriteString("\n")
		element("p", ` class="note"`, note)
	}
	out.WriteString("</div>\n")
	_, err := io.WriteString(w, out.String())
	return err
}

func escapeHTML(text string) string { return html.EscapeString(printable(text)) }

// writePage writes the table as a whole document.
func (f *Frame) writePage(w io.Writer) error {
	head := "<!DOCTYPE html>\n<meta charset=\"utf-8\">\n<title>" + escapeHTML(f.title) + "</title>\n" +
		"<style>:root{color-scheme:light dark;font-family:system-ui,sans-serif}</style>\n"
	if _, err := io.WriteString(w, head); err != nil {
		return err
	}
	return f.WriteHTML(w)
}
