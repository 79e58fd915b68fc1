package frames_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/testkit"
)

func latexOf(c frames.Chain) string { return written(must(c.Frame()).WriteLaTeX) }

func wantParts(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in\n%s", part, text)
		}
	}
}

func TestHeadingsAreWordsAndTheFileNamesTheLabel(t *testing.T) {
	f := fromCSV("firm_name,n,m0,t\na,1,2,3\n").WithTitle("Größe: 50% {x}")
	f = must(f.WithColumns(must(f.Column("t")).WithMeta(frames.Meta{Label: "Round"})))
	wantParts(t, written(f.WriteLaTeX), `Firm name & n & m0 & Round \\`, `\label{tab:gruf6udfe-50-x}`)
	path := filepath.Join(t.TempDir(), "Main results.tex")
	if err := f.Save(path); err != nil {
		t.Fatal(err)
	}
	wantParts(t, string(must(os.ReadFile(path))), `\label{tab:main-results}`)
}

func TestAPivotNamesItsColumns(t *testing.T) {
	pivot := fromCSV("town,wet_year,rain\nAyr,2020,1\nAyr,2021,2\n").Chain().Pivot("town", "wet_year", "rain")
	kept := new(frames.Frame)
	if err := kept.UnmarshalBinary(must(must(pivot.Frame()).MarshalBinary())); err != nil {
		t.Fatal(err)
	}
	wantParts(t, written(kept.WriteLaTeX), ` & \multicolumn{2}{c}{`, `\cmidrule(lr){2-3}`, "Rain, by wet")
	wantParts(t, written(kept.WriteHTML), `<td></td><th colspan="2"`, "Rain, by wet year")
	wantParts(t, kept.String(), `Rain, by wet year: columns "2020" to "2021".`)
	for _, other := range []frames.Chain{
		pivot.Unpivot("year", "x", "2020", "2021"), pivot.Concat(fromCSV("town,2020,2021\nBath,1,2\n")),
	} {
		if strings.Contains(other.String(), "Rain") {
			t.Errorf("the heading outlived the pivot:\n%s", other)
		}
	}
}

func TestATableWithoutATitleCompilesInsideYourOwn(t *testing.T) {
	visits := fromCSV("site,year,n\na,1,1\na,2,10\n").Chain()
	var body string
	for _, c := range []frames.Chain{visits, visits.Pivot("site", "year", "n"), visits.Join(visits, "site")} {
		body += `\begin{table}\caption{Mine}` + latexOf(c) + `\mbox{` + latexOf(c) + `}\end{table}`
	}
	testkit.LaTeX(t, body)
}

func TestWideAndLongTablesFitThePage(t *testing.T) {
	var rows [][]any
	for i := range 70 * 9 {
		rows = append(rows, []any{fmt.Sprint("a firm with a name that is too long for one line ", i/9), i % 9, 0.123, 0.004})
	}
	long := must(frames.FromRows([]string{"firm", "year", "gap", "gap_se"}, rows)).Chain().WithTitle("Gaps")
	wide := latexOf(long.Pivot("firm", "year", "gap").WithNotes("A note."))
	if cells := strings.Count(wide, "0.123"); cells != len(rows) {
		t.Errorf("%d cells of %d", cells, len(rows))
	}
	if misfits := testkit.LaTeX(t, wide+`\clearpage`+latexOf(long.Head(90).Drop("firm"))); misfits != nil {
		t.Error(misfits)
	}
}
