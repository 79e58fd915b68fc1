package records

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/draws"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/bench/internal/stats/signs"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/period"
)

// ScreenOptions says how to screen reports. The zero value looks for three signs, at a false-discovery rate of 5%.
type ScreenOptions struct {
	Better env.Better
	// Target is a share that firms are asked to meet, or 0 to look for no bunching.
	Target float64
	FDR    float64
}

// Screening is what reports show without any reference. A sign is a reason to audit, not a finding.
type Screening struct {
	// Signs has every test, made or not, with the smallest Q first.
	Signs    []Sign
	Warnings []string

	options ScreenOptions
	notes   note.List
	periods []string
	leftOut int // reports that a test of bunching could not use
	series  map[string]signs.Series
}

// Sign is one test of one firm, or for "bunch" of the whole panel.
type Sign struct {
	// Sign is "dip", "shrink", "repeat" or "bunch". Period is where it shows first.
	Firm, Sign, Period string
	// Size is in the unit that Detail gives. Q is the least FDR at which the sign is Listed.
	// Both are NaN if there was no test, and Detail then says why.
	Size, Q float64
	Listed  bool
	Detail  string

	untested string // why
	p        float64
	at       []int
}

// Screen looks in each firm's reports for a dip in audited periods, a sample that shrinks, and values
// that repeat, and in all of them for bunching at a target. One false-discovery rate covers every test.
// It is an error if no test can be made. The screening that comes with that error can still start a campaign.
func Screen(ctx context.Context, firms *Groups[History], options ScreenOptions) (*Screening, error) {
	file := fileOf(firms)
	if err := cmp.Or(file.CheckNames(), options.check()); err != nil {
		return nil, err
	}
	options.FDR = cmp.Or(options.FDR, oversight.DefaultFDR)
	s := &Screening{options: options, series: map[string]signs.Series{}, notes: file.Notes}
	sorted := slices.SortedFunc(slices.Values(file.Firms),
		func(a, b record.Firm) int { return strings.Compare(a.Name, b.Name) })
	panel, err := s.layOut(sorted)
	if err != nil {
		return nil, err
	}
	for i, firm := range sorted {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		series := panel.Firms[i]
		dip, shrink, repeat := panel.Dip(series), panel.Shrink(series), panel.Repeat(series)
		if series.Several != nil {
			several := signs.Result{Untested: "the firm has several reports in a period"}
			dip, shrink, repeat = several, several, several
		}
		s.add(firm.Name, "dip", dip, dipInWords)
		s.add(firm.Name, "shrink", shrink, func(r signs.Result) string { return s.shrinkInWords(series, r) })
		s.add(firm.Name, "repeat", repeat, repeatInWords)
	}
	if options.Target > 0 {
		result, within := panel.Bunch(options.Better.Mirror(options.Target))
		s.add("", "bunch", result, func(r signs.Result) string { return bunchInWords(r, within) })
		if result.Untested == "" {
			s.leftOut = result.LeftOut
		}
	}
	voice := note.Voice{Reader: file.Reader}
	if !slices.ContainsFunc(s.Signs, Sign.tested) {
		reasons := slices.Concat(s.untestedNotes(), s.notes.Only(note.Unscreened).Worded(voice).Texts())
		return s, option.Errorf("no sign can be tested. %s", strings.Join(reasons, " "))
	}
	s.list()
	dips := slices.ContainsFunc(s.Signs, func(sign Sign) bool { return sign.Listed && sign.Sign == "dip" })
	s.Warnings = slices.Concat(s.notes, note.SteadyPanel.If(panel.Steady()), note.HonestDip.If(dips)).Worded(voice).Texts()
	return s, nil
}

func (o ScreenOptions) check() error {
	if !(o.Target >= 0 && o.Target < 1) {
		return option.Target.Errorf("must be a share between 0 and 1, such as 0.95, not %v", o.Target)
	}
	return judge.PanelOptions{FDR: o.FDR, Better: o.Better}.Check(nil)
}

// layOut puts all records on one calendar.
func (s *Screening) layOut(firms []record.Firm) (*signs.Panel, error) {
	var labels, unread, setAside []string
	var causes []option.Phrase
	places := map[string]int{}
	for _, firm := range firms {
		if firm.Err != nil || firm.Rounds == nil {
			unread, causes = append(unread, firm.Name), append(causes, option.Cause(firm.Fault()))
			continue
		}
		if firm.Notes.Only(note.SetAside) != nil {
			setAside = append(setAside, firm.Name)
		}
		for _, r := range firm.Rounds {
			if _, seen := places[r.Period]; !seen {
				places[r.Period], labels = 0, append(labels, r.Period)
			}
		}
	}
	const mostCells = 50_000_000
	if labels == nil {
		return nil, option.Errorf("no firm has a report: %s (%s)", unread[0], causes[0])
	}
	calendar, err := draws.LayOut(labels, nil)
	if err != nil {
		return nil, err
	}
	s.periods = calendar.Labels[:len(calendar.Labels)-1]
	if len(s.periods)*len(firms) > mostCells {
		return nil, option.Errorf("%d firms x %d periods is over the limit of %d; choose periods with %s", len(firms),
			len(s.periods), mostCells, option.From)
	}
	for i, label := range labels {
		places[label] = calendar.Places[i]
	}
	all := lists.Map(firms, func(firm record.Firm) signs.Series {
		s.series[firm.Name] = s.seriesOf(firm, places)
		return s.series[firm.Name]
	})
	seasons := seasonsOf(calendar)
	s.notes = slices.Concat(s.notes, note.Unscreened.On(unread).Because(causes...), note.ScreenedShort.On(setAside),
		note.FewFirms.If(len(firms) < signs.FewestForCommon).With(note.Numbers{"needed": signs.FewestForCommon}),
		note.NoSeasons.If(calendar.Uneven), note.ShortRecord.If(seasons > 1 && len(s.periods) <= 2*seasons))
	return signs.NewPanel(all, seasons), nil
}

func (s *Screening) seriesOf(firm record.Firm, places map[string]int) signs.Series {
	count := len(s.periods)
	series := signs.Series{
		Reports: slices.Repeat([]float64{math.NaN()}, count),
		Sizes:   make([]int, count),
		Audited: make([]bool, count),
	}
	if firm.Err != nil || firm.Rounds == nil {
		return series
	}
	filed := map[string]bool{}
	for _, r := range firm.Rounds {
		filed[r.Period] = true
	}
	if len(filed) < len(firm.Rounds) {
		sizes := lists.Map(firm.Rounds, func(r record.Round) int { return r.N })
		series.Several = &signs.Series{Reports: lists.Map(firm.Rounds, s.reportOf), Sizes: sizes}
		return series
	}
	for _, r := range firm.Rounds {
		t := places[r.Period]
		series.Reports[t], series.Sizes[t], series.Audited[t] = s.reportOf(r), r.N, r.Audited
	}
	return series
}

func (s *Screening) reportOf(r record.Round) float64 {
	if r.Reported >= 0 && r.Reported <= record.LargestPlausible {
		return s.options.Better.Mirror(r.Reported)
	}
	return math.NaN()
}

func seasonsOf(calendar *draws.Calendar) int {
	periods, fault := period.Parse(calendar.Labels[:2], "")
	if fault != nil || calendar.Uneven {
		return 1
	}
	perYear := map[string]int{"half": 2, "quarter": 4, "month": 12, "week": 52}
	return max(perYear[period.StepOf(periods[0], periods[1])], 1)
}

func (s *Screening) add(firm, name string, result signs.Result, inWords func(signs.Result) string) {
	sign := Sign{Firm: firm, Sign: name, Size: math.NaN(), Q: math.NaN(), p: math.NaN(),
		untested: result.Untested, Detail: "not tested; " + result.Untested}
	if result.Untested == "" {
		sign.Size, sign.p, sign.at, sign.Detail = result.Size, result.P, result.At, inWords(result)
	}
	if len(sign.at) > 0 {
		sign.Period = s.periods[sign.at[0]]
	}
	s.Signs = append(s.Signs, sign)
}

func (s Sign) tested() bool { return !math.IsNaN(s.p) }

func (s *Screening) list() {
	untested := lists.Filter(s.Signs, func(sign Sign) bool { return !sign.tested() })
	tested := lists.Filter(s.Signs, Sign.tested)
	for i, q := range pooling.QValues(lists.Map(tested, func(sign Sign) float64 { return sign.p })) {
		tested[i].Q, tested[i].Listed = q, q <= s.options.FDR
	}
	slices.SortStableFunc(tested, func(a, b Sign) int { return cmp.Compare(a.p, b.p) })
	s.Signs = slices.Concat(tested, untested)
}

func dipInWords(r signs.Result) string {
	return fmt.Sprintf("audited reports are %.3g points less flattering than those around them", 100*r.Size)
}

func (s *Screening) shrinkInWords(series signs.Series, r signs.Result) string {
	if r.Size <= 0 {
		return "the sample did not fall"
	}
	lasting := "for " + prose.Count(len(r.At), "period")
	if r.At[len(r.At)-1] == len(s.periods)-1 {
		lasting = "until the end"
	}
	words := fmt.Sprintf("the sample fell by %.0f%% %s", 100*r.Size, lasting)
	before := r.At[0] - 1
	for before > 0 && math.IsNaN(series.Reports[before]) {
		before--
	}
	switch change := series.Reports[r.At[0]] - series.Reports[before]; {
	case change > 0:
		return fmt.Sprintf("%s, and the report improved by %.2g points", words, 100*change)
	case change <= 0:
		return words + ", and the report did not improve"
	}
	return words
}

func bunchInWords(r signs.Result, within float64) string {
	if within > 0 {
		return fmt.Sprintf("%.2f times as many reports as expected lie within %.2g points of the target", r.Size, 100*within)
	}
	return fmt.Sprintf("%.2f times as many reports as expected only just meet the target", r.Size)
}

func repeatInWords(r signs.Result) string {
	words := fmt.Sprintf("reports move %.2g times as much as sampling alone would", r.Size)
	if r.At != nil {
		words += fmt.Sprintf(", and %d equal the one before", len(r.At))
	}
	return words
}
