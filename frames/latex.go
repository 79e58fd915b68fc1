package frames

import (
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/auditgame/auditgame/internal/lists"
)

// WriteLaTeX writes a table that needs the booktabs package and no other. Its headings
// are the columns' labels, or else their names in words. A character that pdflatex
// cannot set is shown by its code, as [U+4E2D].
//
// A frame with a title becomes a table environment, with a caption and a label: the title
// "Main results" gives tab:main-results. It is fitted to the page, if need be in several parts.
// A frame without a title is one tabular, to go inside an environment of your own.
func (f *Frame) WriteLaTeX(w io.Writer) error { return f.writeLaTeX(w, f.title) }

// writeLaTeX makes the label from name.
func (f *Frame) writeLaTeX(w io.Writer, name string) error {
	columns := lists.Map(f.display(), displayColumn.inWords)
	text := latexTabular(columns)
	switch {
	case f.title != "":
		text = f.floats(columns, latexLabel(name))
	case len(f.notes) > 0: // A verb may have added the note, so it must not bring a float with it.
		text = "\\noindent\\begin{minipage}{\\linewidth}\n\\centering\n" + text + f.latexNotes() + "\\end{minipage}\n"
	}
	_, err := io.WriteString(w, text)
	return err
}

// floats returns a table environment for each page that the frame takes.
func (f *Frame) floats(columns []displayColumn, label string) string {
	var out strings.Builder
	pages := latexPages(columns, f.notes)
	for i, page := range pages {
		const mostWaiting = 12 // LaTeX stops if too many floats wait for a place.
		if i > 0 && i%mostWaiting == 0 {
			out.WriteString("\\clearpage\n")
		}
		out.WriteString("\\begin{table}[htbp]\n\\centering\n")
		if i == 0 {
			out.WriteString("\\caption{" + escapeLaTeX(f.title) + "}\n\\label{" + label + "}\n\\smallskip\n")
		} else {
			out.WriteString("\\tablename~\\ref{" + label + "}, continued\\par\\smallskip\n")
		}
		if needsSmallType(columns) {
			out.WriteString("\\footnotesize\\setlength{\\tabcolsep}{3pt}\n")
		}
		out.WriteString(strings.Join(lists.Map(page, latexTabular), "\\par\\medskip\n"))
		if i == len(pages)-1 {
			out.WriteString(f.latexNotes())
		}
		out.WriteString("\\end{table}\n")
	}
	return out.String()
}

func (f *Frame) latexNotes() string {
	return strings.Join(lists.Map(f.notes, func(note string) string {
		return "\\par\\smallskip\\parbox{\\linewidth}{\\footnotesize " + escapeLaTeX(note) + "}\n"
	}), "")
}

// latexLabel keeps to the characters that are safe in a \label.
func latexLabel(name string) string {
	var out strings.Builder
	for _, r := range strings.ToLower(name) {
		switch {
		case !unicode.IsLetter(r) && !unicode.IsDigit(r):
			out.WriteByte(' ')
		case r > unicode.MaxASCII:
			fmt.Fprintf(&out, "u%x", r)
		default:
			out.WriteRune(r)
		}
	}
	return "tab:" + strings.Join(strings.Fields(out.String()), "-")
}

func latexTabular(columns []displayColumn) string {
	if len(columns) == 0 {
		return ""
	}
	var out strings.Builder
	writeRow := func(field func(displayColumn) string) {
		out.WriteString(strings.Join(lists.Map(columns, field), " & ") + " \\\\\n")
	}
	out.WriteString(`\begin{tabular}{` + strings.Join(lists.Map(columns, displayColumn.alignment), "") + "}\n\\toprule\n")
	out.WriteString(latexSpanners(columns))
	writeRow(func(c displayColumn) string { return stacked(c.headingLines(), "b", c.alignment()) })
	out.WriteString("\\midrule\n")
	for row := range columns[0].cells {
		writeRow(func(c displayColumn) string { return c.latexCell(c.cells[row]) })
	}
	out.WriteString("\\bottomrule\n\\end{tabular}\n")
	return out.String()
}

// latexSpanners returns the row that stands over the headings of a pivot.
func latexSpanners(columns []displayColumn) string {
	var fields []string
	var rules string
	first := 1
	for _, run := range spannedRuns(columns) {
		field := ""
		if run[0].spanner != "" {
			const shortestLine = 16
			lines := wrapped(run[0].spanner, max(totalWidth(run, displayColumn.latexWidth)/10, shortestLine))
			field = fmt.Sprintf(`\multicolumn{%d}{c}{%s}`, len(run), stacked(lines, "b", "c"))
			rules += fmt.Sprintf(`\cmidrule(lr){%d-%d}`, first, first+len(run)-1)
		}
		fields = append(fields, field)
		first += len(run)
	}
	if rules == "" {
		return ""
	}
	return strings.Join(fields, " & ") + " \\\\\n" + rules + "\n"
}

func (c displayColumn) alignment() string {
	if c.numeric {
		return "r"
	}
	return "l"
}

func (c displayColumn) latexCell(cell displayCell) string {
	if !c.numeric {
		return stacked(wrapped(cell.text, longestLine), "t", "l")
	}
	text := escapeLaTeX(strings.ReplaceAll(cell.text, "-", "−"))
	if cell.pad > 0 {
		text += `\phantom{` + strings.Repeat("0", cell.pad) + "}"
	}
	return text
}

// stacked sets lines in one cell. The baseline is that of the top line, "t", or the bottom one, "b".
func stacked(lines []string, baseline, alignment string) string {
	text := strings.Join(lists.Map(lines, escapeLaTeX), `\\`)
	if len(lines) == 1 {
		return text
	}
	return fmt.Sprintf(`\begin{tabular}[%s]{@{}%s@{}}%s\end{tabular}`, baseline, alignment, text)
}
