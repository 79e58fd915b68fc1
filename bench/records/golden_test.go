package records_test

import (
	"html"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/internal/testkit"
)

var (
	drawing = regexp.MustCompile(`(?s)<svg.*?</svg>`)
	lineEnd = regexp.MustCompile(`</(tr|p|li|h\d|figcaption)>`)
	tag     = regexp.MustCompile(`(?s)<style>.*?</style>|<[^>]*>`)
)

// wordsOn returns all that a page says, line by line, without its figures.
func wordsOn(d *records.Document) string {
	text := lineEnd.ReplaceAllString(drawing.ReplaceAllString(d.HTML(), "[figure]"), "\n")
	var lines []string
	for line := range strings.Lines(html.UnescapeString(tag.ReplaceAllString(text, " "))) {
		if words := strings.Fields(line); len(words) > 0 {
			lines = append(lines, strings.Join(words, " ")+"\n")
		}
	}
	return strings.Join(lines, "")
}

// mirrored turns every share round, so that the same firms flatter themselves where lower is better.
func mirrored(firms *records.Groups[records.History], better env.Better) *records.Groups[records.History] {
	for _, firm := range firms.List {
		for t, r := range firm.Data.Rounds {
			firm.Data.Rounds[t].Reported, firm.Data.Rounds[t].Reference = better.Mirror(r.Reported), better.Mirror(r.Reference)
		}
	}
	return firms
}

func TestWholePagesAndVerdicts(t *testing.T) {
	for _, better := range []env.Better{env.Higher, env.Lower} {
		hold := func(name string, texts ...string) {
			testkit.Golden(t, filepath.Join("testdata", "golden", name+"-"+string(better)+".txt"), strings.Join(texts, "\n----\n"))
		}
		holdPanel := func(name string, firms *records.Groups[records.History], panel *records.Panel,
			options records.DocumentOptions, unlisted string,
		) {
			pages := must(must(records.NewDocuments(firms, panel, options)).All(t.Context(), unlisted))
			firstListed, others := pages[0], pages[len(pages)-2:]
			hold(name, panel.Summary().String(), wordsOn(firstListed), wordsOn(others[0]), wordsOn(others[1]))
		}

		firms := mirrored(must(records.ReadHistoryBy(records.File{Path: shippedPanel}, records.HistoryColumns{}, "firm")), better)
		panel := must(records.AuditPanel(t.Context(), firms, records.PanelOptions{Better: better}))
		holdPanel("one-look", firms, panel, records.DocumentOptions{}, "F58")
		hold("one-firm", must(records.Audit(t.Context(), firms.List[9].Data, records.AuditOptions{Better: better})).Table().String())

		cfg, key := inCampaign(t, bench.Default(), 5, firmNames(12)...), zeroKey(t)
		cfg.Epsilon = 0.02
		firms = mirrored(runCampaign(t, cfg, key, 8), better)
		cfg = cfg.WithBetter(better)
		digest := must(records.Digest(cfg, key, records.NextOptions{}))
		panel = must(records.AuditPanelUnder(t.Context(), firms, cfg))
		holdPanel("campaign", firms, panel, records.DocumentOptions{Config: &cfg, Digest: digest, Noun: "hospital"}, "firm 3")
		hold("draws", must(records.Next(t.Context(), firms, cfg, key, records.NextOptions{})).Table().String(),
			must(records.Verify(t.Context(), firms, cfg, key, digest, records.NextOptions{})).Table().String())
	}
}
