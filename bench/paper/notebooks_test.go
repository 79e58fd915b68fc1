package paper

import (
	"context"
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/plotting"
)

// The notebooks build the paper's tables and figures without this package's
// functions. These tests read their saved outputs, which TestOutputs in
// cmd/auditgame holds to what the cells give today.

// shownIn returns a notebook's outputs of one MIME type.
func shownIn(t *testing.T, notebook, mime string) (shown []string) {
	t.Helper()
	data, err := os.ReadFile("../../notebooks/" + notebook + ".ipynb")
	if err != nil {
		t.Fatal(err)
	}
	var file struct {
		Cells []struct {
			Outputs []struct{ Data map[string][]string }
		}
	}
	if err := json.Unmarshal(data, &file); err != nil {
		t.Fatal(err)
	}
	for _, c := range file.Cells {
		for _, output := range c.Outputs {
			shown = append(shown, strings.Join(output.Data[mime], ""))
		}
	}
	return shown
}

func TestNotebooksDrawTheLibrarysFigures(t *testing.T) {
	for _, c := range []struct {
		name, notebook string
		build          func(context.Context) (*plotting.Figure, error)
	}{
		{"headline", "02-headline", HeadlineFigure},
		{"trajectories", "03-full-grids", TrajectoriesFigure},
		{"detection band", "03-full-grids", DetectionBandFigure},
		{"exposure", "03-full-grids", ExposureFigure},
		{"sensitivity", "05-sensitivity", SensitivityFigure},
		{"Pareto", "05-sensitivity", ParetoFigure},
	} {
		figure, err := c.build(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		var svg strings.Builder
		if err := figure.WriteSVG(&svg); err != nil {
			t.Fatal(err)
		}
		if !slices.Contains(shownIn(t, c.notebook, "image/svg+xml"), svg.String()) {
			t.Errorf("%s does not show the %s figure; change both alike, and refresh its outputs", c.notebook, c.name)
		}
	}
}

// rowsUnder returns the rows of the text table with that title, with single spaces.
func rowsUnder(title, text string) (rows []string) {
	_, table, _ := strings.Cut(text, title+"\n\n")
	table, _, _ = strings.Cut(table, "\n\n")
	for i, line := range strings.Split(table, "\n") {
		if i >= 2 { // Past the headings and their rule.
			rows = append(rows, strings.Join(strings.Fields(line), " "))
		}
	}
	return rows
}

func TestNotebooksShowTheLibrarysTables(t *testing.T) {
	for _, c := range []struct {
		notebook string
		build    func(context.Context) (*frames.Frame, error)
	}{
		{"02-headline", CalibrationTable},
		{"02-headline", HeadlineTable},
		{"03-full-grids", FullDefaultTable},
		{"03-full-grids", FullAttritionTable},
		{"04-private-schedules", R2Table},
		{"04-private-schedules", FalseAlarmTable},
	} {
		table, err := c.build(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if withoutConfig, err := table.Chain().Drop("config").Frame(); err == nil {
			table = withoutConfig
		}
		shown := rowsUnder(table.Title(), strings.Join(shownIn(t, c.notebook, "text/plain"), "\n\n"))
		wanted := rowsUnder(table.Title(), table.String())
		if len(wanted) != table.Len() {
			t.Fatalf("%s: read %d of its %d rows", table.Title(), len(wanted), table.Len())
		}
		for _, want := range wanted {
			// A notebook may have more rows, and more columns at the end.
			if !slices.ContainsFunc(shown, func(row string) bool { return strings.HasPrefix(row+" ", want+" ") }) {
				t.Errorf("%s: %q lacks the row %s", c.notebook, table.Title(), want)
			}
		}
	}
}
