package records_test

import (
	"html"
	"path/filepath"
	"regexp"
	"strconv"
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

// spoil gives several firms each the same kinds of trouble.
func spoil(firms *records.Groups[records.History]) {
	for i, firm := range firms.List[:4] {
		h := firm.Data
		for t := range h.Rounds {
			h.Rounds[t].ReferenceN = 20_000 * (i + 1)
			h.Rounds[t].Reported += 0.06 * float64(t%2*2-1)
		}
		h.Rounds = append(h.Rounds, records.Round{Period: strconv.Itoa(2050 + i), Reported: 0.5, N: 1000, Audited: true, Reference: 0.5})
	}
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

		cfg.Campaign.FDR, cfg.Env.LastingSD, cfg.Env.ReferenceN = 0.1, 0.004, 50_000
		spoil(firms)
		panel = must(records.AuditPanelUnder(t.Context(), firms, cfg))
		holdPanel("messy-campaign", firms, panel, records.DocumentOptions{Config: &cfg}, "firm 1")
	}
}
