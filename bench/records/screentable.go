package records

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"

	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/stats/signs"
	"github.com/auditgame/auditgame/bench/internal/tables"
	"github.com/auditgame/auditgame/bench/records/internal/document"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/rounding"
	"github.com/auditgame/auditgame/plotting"
)

const reasonToAudit = "A sign is a reason to audit, not a finding."

func signIsListed(s Sign) bool { return s.Listed }

// Table has a row for every firm and sign, as signs.csv does.
func (s *Screening) Table() *frames.Frame { return s.tableOf(s.Signs) }

// Summary is [Screening.Table] for the listed signs.
func (s *Screening) Summary() *frames.Frame { return s.tableOf(lists.Filter(s.Signs, signIsListed)) }

func (s *Screening) tableOf(rows []Sign) *frames.Frame {
	text := func(name string, of func(Sign) string) frames.Column {
		return frames.Strings(name, lists.Map(rows, of))
	}
	onList := len(lists.Filter(s.Signs, signIsListed))
	verdict := fmt.Sprintf("Listed: %s in %s, at a false-discovery rate of %s.", prose.Count(onList, "sign"),
		prose.Count(len(lists.Filter(s.Signs, Sign.tested)), "test"), rounding.Exact(s.options.FDR))
	if onList == 0 {
		verdict += " That does not show that the reports are right."
	}
	title := strings.Join(append(s.untestedNotes(), verdict), " ")
	return tables.Of(
		text("firm", func(s Sign) string { return s.Firm }),
		text("sign", func(s Sign) string { return s.Sign }),
		text("period", func(s Sign) string { return s.Period }),
		frames.Floats("size", lists.Map(rows, func(s Sign) float64 { return s.Size })).WithDecimals(3),
		frames.Floats("q_value", lists.Map(rows, func(s Sign) float64 { return s.Q })).WithDecimals(4),
		frames.Bools("listed", lists.Map(rows, signIsListed)).WithMissing(func(i int) bool { return !rows[i].tested() }),
		text("detail", func(s Sign) string { return s.Detail }),
	).WithTitle(title).WithNotes(reasonToAudit).WithNotes(s.Warnings...)
}

// untestedNotes keep a record that could not be tested from passing for a clean one, so they come first.
func (s *Screening) untestedNotes() (notes []string) {
	counts := map[[2]string]int{}
	for _, sign := range s.Signs {
		if !sign.tested() {
			counts[[2]string{sign.Sign, sign.untested}]++
		}
	}
	for why, count := range counts {
		where := " in " + prose.Count(count, "record")
		if why[0] == "bunch" {
			where = ""
		}
		notes = append(notes, fmt.Sprintf("No test for %s%s (%s).", why[0], where, why[1]))
	}
	if s.leftOut > 0 {
		notes = append(notes, fmt.Sprintf("No test for bunch in %s (%s).", prose.Count(s.leftOut, "report"), signs.WhyLeftOut))
	}
	slices.Sort(notes)
	return notes
}

// Roster returns the firms as a campaign's roster, in which one with a listed sign weighs three times as much.
func (s *Screening) Roster() *frames.Frame {
	firms, weights := slices.Sorted(maps.Keys(s.series)), s.weights()
	return tables.Of(frames.Strings("firm", firms),
		frames.Ints("weight", lists.Map(firms, func(f string) int { return max(weights[f], 1) })))
}

// weights has the firms with a listed sign.
func (s *Screening) weights() map[string]int {
	const suspect = 3
	weights := map[string]int{}
	for _, sign := range lists.Filter(s.Signs, signIsListed) {
		weights[sign.Firm] = suspect
	}
	return weights
}

// MarshalJSON gives the notes, and the rows of [Screening.Table] as signs.
func (s *Screening) MarshalJSON() ([]byte, error) {
	table := s.Table()
	return json.Marshal(struct {
		Notes []string      `json:"notes"`
		Signs *frames.Frame `json:"signs"`
	}{slices.Concat(s.untestedNotes(), table.Notes()), table})
}

// Figure draws the series of each listed sign, twelve at most, with the place marked. It is an
// error if nothing is listed.
func (s *Screening) Figure() (*plotting.Figure, error) {
	const mostPanels = 12
	onList := lists.Filter(s.Signs, signIsListed)
	if len(onList) == 0 {
		return nil, errors.New("no sign is listed, so there is nothing to draw")
	}
	figure := &plotting.Figure{Title: "The listed signs", Caption: reasonToAudit, Columns: min(len(onList), 2)}
	if len(onList) > mostPanels {
		figure.Title, onList = fmt.Sprintf("The %d clearest of %d listed signs", mostPanels,
			len(onList)), onList[:mostPanels]
	}
	for _, sign := range onList {
		draw := s.seriesPanel
		if sign.Sign == "bunch" {
			draw = s.bunchPanel
		}
		panel, err := draw(sign)
		if err != nil {
			return nil, err
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure, nil
}

func (s *Screening) seriesPanel(sign Sign) (*plot.Plot, error) {
	series := s.series[sign.Firm]
	label, values := "Report", lists.Map(series.Reports, s.options.Better.Mirror)
	if sign.Sign == "shrink" {
		label, values = "Sample size", lists.Map(series.Sizes, func(n int) float64 { return cmp.Or(float64(n), math.NaN()) })
	}
	panel, xs := document.TimePlot(strings.TrimPrefix(sign.Firm+": "+sign.Sign, ": "), label, s.periods, len(s.periods))
	marked := func(all []float64) []float64 { return lists.Map(sign.at, func(t int) float64 { return all[t] }) }
	err := plotting.Line(panel, "", plotting.Series(0), xs, values)
	if err == nil && sign.at != nil {
		err = plotting.Points(panel, "", plotting.Series(1), marked(xs), marked(values))
	}
	return panel, err
}

func (s *Screening) bunchPanel(Sign) (*plot.Plot, error) {
	const bars = 20
	target, better := s.options.Target, s.options.Better
	width := min(0.05, target, 1-target) * 2 / bars
	places, counts := make([]float64, bars), make([]float64, bars)
	for i := range places {
		places[i] = target + better.Signed((float64(i)-bars/2+0.5)*width)
	}
	for _, series := range s.series {
		for _, report := range series.All().Reports {
			if bar := (report-better.Mirror(target))/width + bars/2 + 1e-9; bar >= 0 && bar < bars {
				counts[int(bar)]++
			}
		}
	}
	panel := plotting.New("All firms: bunch", "Report", "Number of reports")
	return panel, errors.Join(plotting.Bars(panel, "", plotting.Series(0), places, counts, width),
		plotting.VLine(panel, "", plotting.Series(1), target))
}
