package frames

import (
	"fmt"
	"html"
	"io"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/lists"
)

// htmlStyle names no colour, so a table follows the theme of its page. The
// selectors are specific enough to win over JupyterLab's table rules.
const htmlStyle = `<style>
div.frame{overflow-x:auto;overflow-wrap:break-word;margin:.6em 0}
div.frame table.frame{border-collapse:collapse;table-layout:auto;margin:0;color:inherit;
font-variant-numeric:tabular-nums;border-block:1.5px solid}
div.frame table.frame caption{caption-side:top;text-align:left;font-weight:600;color:inherit;padding:0 0 .4em}
div.frame table.frame tr>*{padding:.3em .7em;text-align:right;max-width:none}
div.frame table.frame td{white-space:nowrap}
div.frame table.frame tr>.text{text-align:left;white-space:normal}
div.frame table.frame th{border-bottom:1px solid;vertical-align:bottom}
div.frame table.frame tbody tr{background:none}
div.frame table.frame tbody tr:nth-child(even){background:#8882}
div.frame table.wide{font-size:min(1em,13px)}
div.frame table.frame.wide tr>*{padding:.3em .5em;white-space:normal}
div.frame table.frame+table.frame{margin-top:1em}
div.frame p.note{margin:.4em 0 0;max-width:50em;font-size:.9em;opacity:.85}
@media (max-width:1250px){div.frame table.wide{font-size:11px}div.frame table.frame.wide tr>*{padding:.3em}}
@media print{div.frame table.frame,div.frame p.note{font-size:8pt}}
</style>
`

// figureSpace is as wide as a digit.
const figureSpace = "\u2007"

// WriteHTML writes a fragment for a notebook or a page: a table with the title
// as its caption, then the notes. It takes its font and colours from the page.
// A table that is too wide for A4 wraps, or else continues in blocks below.
func (f *Frame) WriteHTML(w io.Writer) error {
	var out strings.Builder
	// The last two classes keep MathJax 3 and 2 from reading dollar signs.
	out.WriteString(`<div class="frame mathjax_ignore tex2jax_ignore">` + htmlStyle)
	caption := f.title
	for _, block := range blocks(f.display()) {
		writeHTMLTable(&out, caption, block, f.Len())
		caption = "(continued)"
	}
	for _, note := range f.notes {
		out.WriteString("\n" + `<p class="note">` + escapeHTML(note) + "</p>")
	}
	out.WriteString("</div>\n")
	_, err := io.WriteString(w, out.String())
	return err
}

func writeHTMLTable(out *strings.Builder, caption string, columns []displayColumn, rows int) {
	wide := totalWidth(columns, displayColumn.unwrappedWidth) > narrowWidth
	breakable := func(pieces []string) string {
		parts := strings.Join(lists.Map(pieces, escapeHTML), "<wbr>")
		return strings.ReplaceAll(parts, " <wbr>", " ")
	}
	if wide {
		out.WriteString(`<table class="frame wide">`)
	} else {
		out.WriteString(`<table class="frame">`)
	}
	if caption != "" {
		out.WriteString("<caption>" + escapeHTML(caption) + "</caption>")
	}
	class := map[bool]string{false: ` class="text"`}
	out.WriteString("\n<thead>" + htmlSpanners(columns) + "<tr>")
	for _, c := range columns {
		name := escapeHTML(c.name)
		if wide {
			name = breakable(textPieces(c.name))
		}
		out.WriteString("<th" + class[c.numeric] + ">" + name + "</th>")
	}
	out.WriteString("</tr></thead>\n<tbody>\n")
	for row := range rows {
		out.WriteString("<tr>")
		for _, c := range columns {
			cell := c.cells[row]
			text := escapeHTML(cell.text) + strings.Repeat(figureSpace, cell.pad)
			if wide {
				text = breakable(c.pieces(cell))
			}
			out.WriteString("<td" + class[c.numeric] + ">" + text + "</td>")
		}
		out.WriteString("</tr>\n")
	}
	out.WriteString("</tbody></table>")
}

// htmlSpanners returns the row that stands over the headings of a pivot.
func htmlSpanners(columns []displayColumn) string {
	if !slices.ContainsFunc(columns, func(c displayColumn) bool { return c.spanner != "" }) {
		return ""
	}
	cells := lists.Map(spannedRuns(columns), func(run []displayColumn) string {
		if run[0].spanner == "" {
			return "<td></td>"
		}
		return fmt.Sprintf(`<th colspan="%d" style="text-align:center">%s</th>`, len(run), escapeHTML(run[0].spanner))
	})
	return "<tr>" + strings.Join(cells, "") + "</tr>"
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
