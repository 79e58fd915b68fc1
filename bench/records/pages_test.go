package records_test

import (
	"fmt"
	"html"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/internal/lists"
)

func documentsOf(t *testing.T, f records.File, options records.PanelOptions) (*records.Panel, *records.Documents) {
	firms := must(records.ReadHistoryBy(f, records.HistoryColumns{}, "firm"))
	panel := must(records.AuditPanel(t.Context(), firms, options))
	return panel, must(records.NewDocuments(firms, panel, records.DocumentOptions{}))
}

func wantWords(t *testing.T, page *records.Document, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(wordsOn(page), want) {
			t.Errorf("want %q on\n%s", want, wordsOn(page))
		}
	}
}

// recompute follows an evidence page's recipe, and returns each figure beside the printed one.
func recompute(t *testing.T, page string) map[string][2]string {
	after := func(words string) string {
		found := regexp.MustCompile(words + ` (-?[\d.]*\d)`).FindStringSubmatch(page)
		if found == nil {
			t.Fatalf("want %q on\n%s", words, page)
		}
		return found[1]
	}
	number := func(text string) float64 { return must(strconv.ParseFloat(text, 64)) }
	var gaps, weights []float64
	for line := range strings.Lines(page[strings.Index(page, "Standard error\n"):strings.Index(page, "The test")]) {
		cells := strings.Fields(line)
		if last := len(cells) - 1; last >= 5 && cells[last] != "–" {
			if gap := number(cells[last-1]); math.Abs(number(cells[1])-number(cells[3])-gap) > 1e-9 {
				t.Errorf("this row does not subtract: %s", line)
			}
			gaps, weights = append(gaps, number(cells[last-1])), append(weights, math.Pow(number(cells[last]), -2))
		}
	}
	meanOfLast := func(count int) (mean, total float64) {
		for i := len(gaps) - count; i < len(gaps); i++ {
			mean, total = mean+weights[i]*gaps[i], total+weights[i]
		}
		return mean / total, total
	}
	mean, total := meanOfLast(len(gaps))
	recent, _ := meanOfLast(int(number(after("with the last"))))
	se := number(after("Multiply by")) * math.Sqrt(1/total+math.Pow(number(after("lasting error of")), 2))
	figures := map[string][2]string{}
	for words, value := range map[string]float64{
		"the mean gap is": mean, "the recent gap is": recent, "Its standard error is": se,
		"% interval runs from":        mean - se*number(after("The interval runs from")),
		`% interval runs from \S+ to`: mean + se*number(after("below the mean gap to")),
	} {
		_, decimals, _ := strings.Cut(after(words), ".")
		figures[words] = [2]string{strings.Replace(fmt.Sprintf("%.*f", len(decimals), value*(1+1e-10)), "-0."+strings.Repeat("0", len(decimals)), "0."+strings.Repeat("0", len(decimals)), 1), after(words)}
	}
	return figures
}

func TestEachFigureOfAnEvidencePageFollowsFromThatPage(t *testing.T) {
	for path, options := range map[string]records.PanelOptions{
		shippedPanel:                                   {},
		"testdata/verdicts/two-peaks.csv":              {},
		"testdata/verdicts/rates-near-one-percent.csv": {Better: env.Lower, Epsilon: 0.0004},
	} {
		panel, documents := documentsOf(t, records.File{Path: path}, options)
		for _, s := range lists.Filter(panel.Firms, func(s records.Standing) bool { return s.Rank > 0 }) {
			for words, pair := range recompute(t, wordsOn(must(documents.Evidence(s.Firm)))) {
				if pair[0] != pair[1] {
					t.Errorf("%s in %s: %s %s, and the recipe gives %s", s.Firm, path, words, pair[1], pair[0])
				}
			}
		}
	}
}

func TestEveryDoubtStandsBesideTheVerdictOnBothPages(t *testing.T) {
	firms := must(records.ReadHistoryBy(records.File{Path: "testdata/verdicts/two-peaks.csv"}, records.HistoryColumns{}, "firm"))
	panel := must(records.AuditPanel(t.Context(), firms, records.PanelOptions{}))
	panel.Doubts, panel.Warnings, panel.Notes = nil, nil, nil
	var texts []string
	for name, kind := range note.Kinds {
		n := note.Note{Kind: kind, Firms: []string{"F00"}, Periods: []string{"2001"}, Text: "A doubt in plain words."}
		if kind.Weight < note.Doubt || kind == note.PlainWarning { // That one may name other firms, and is withheld from a letter.
			continue
		}
		texts = append(texts, n.Words(note.Voice{}))
		panel.Notes, panel.Warnings = append(panel.Notes, records.Note{Kind: name, Firms: n.Firms, Periods: n.Periods, Text: name}), append(panel.Warnings, name)
		if texts[len(texts)-1] == n.Text {
			texts[len(texts)-1] = name
		}
	}
	documents := must(records.NewDocuments(firms, panel, records.DocumentOptions{}))
	for _, page := range []*records.Document{must(documents.Report()), must(documents.Evidence("F00"))} {
		top, _, _ := strings.Cut(page.HTML(), "<h2>")
		top = html.UnescapeString(top)
		for _, text := range lists.Filter(texts, func(text string) bool { return !strings.Contains(top, text) }) {
			t.Errorf("%v lacks %q", page, text)
		}
	}
}

func TestPagesHaveDigitsAndAUnitThatSuitTheRate(t *testing.T) {
	const path = "testdata/verdicts/rates-near-one-percent.csv"
	_, documents := documentsOf(t, records.File{Path: path}, records.PanelOptions{Better: env.Lower, Epsilon: 0.0004})
	wantWords(t, must(documents.Report()), "the tolerated 0.040 percentage points")
	_, documents = documentsOf(t, records.File{Path: path, Scale: "per-1000"}, records.PanelOptions{Better: env.Lower, Epsilon: 4e-7})
	wantWords(t, must(documents.Evidence("Ward00")), "the tolerated 0.00040 per 1,000", "Reported, per 1,000")
}

func TestAListingBesideAWideIntervalHasItsReason(t *testing.T) {
	firms := must(records.ReadHistoryBy(records.File{Path: shippedPanel}, records.HistoryColumns{}, "firm"))
	rounds := firms.List[29].Data.Rounds
	rounds[slices.IndexFunc(rounds, func(r records.Round) bool { return r.Audited })].Reported = 1.9
	panel := must(records.AuditPanel(t.Context(), firms, records.PanelOptions{}))
	page := must(must(records.NewDocuments(firms, panel, records.DocumentOptions{})).Evidence("F30"))
	wantWords(t, page, "F30 is listed", "interval runs from -", "A gap far beyond the others widens an interval")
}

func TestAPanelThatCannotTellBiasFromErrorHasOneVerdict(t *testing.T) {
	firms := recordOf(firmNames(12), 2001, 2002, 2003)
	panel := must(records.AuditPanel(t.Context(), firms, records.PanelOptions{}))
	report := must(must(records.NewDocuments(firms, panel, records.DocumentOptions{})).Report())
	if wantWords(t, report, "are listed. These data cannot tell"); strings.Contains(wordsOn(report), "beyond what honest error explains") {
		t.Errorf("got\n%s", wordsOn(report))
	}
}

func TestACampaignsPagesTellWhatTookPlace(t *testing.T) {
	o := newOffice(t, 20, 10, 1)
	o.firms[0].bias = 0.25
	o.obey(5)
	o.amend(2006, bench.Amendment{Audits: new(0)})
	o.amend(2008, bench.Amendment{Audits: new(20)})
	o.obey(2)
	chosen, _ := o.draw()
	auditAll(chosen[:19])
	o.amend(2008, bench.Amendment{Missed: []string{chosen[19].name}})
	panel := must(records.AuditPanelUnder(t.Context(), o.records, o.cfg))
	documents := must(records.NewDocuments(o.records, panel, records.DocumentOptions{Config: &o.cfg}))
	both := []string{"10 in each period from 2001 to 2005; none in 2006 to 2007; 19 in 2008", o.digest(), "F000 was listed in 200", "chosen by lot"}
	wantWords(t, must(documents.Report()), append(both, "From 2006, the budget became 0 audits", "In 2008, F019 was drawn and not audited. The reason given: a reason.", "audited or not", "Signature", "2001 to 2008\n")...)
	page := must(documents.Evidence("F000"))
	if wantWords(t, page, both...); regexp.MustCompile(`F0(0[1-9]|1)`).MatchString(wordsOn(page)) {
		t.Errorf("it names another firm:\n%s", wordsOn(page))
	}
}
