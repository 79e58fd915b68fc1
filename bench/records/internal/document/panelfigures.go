package document

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/auditgame/auditgame/bench/internal/stats/wald"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/plotting"
)

const (
	// The most firms that each figure has room to name.
	namedInFunnel, namedInRanking = 10, 60
	// crowd is the number of firms from which marks are drawn small.
	crowd = 60
	// mostIntervals are drawn in the ranking of all firms.
	mostIntervals = 150
	// largestError is above that of a sample of one case against another.
	largestError = 0.75

	gapLabel = "Gap: report − reference"
)

// ErrNoFirms refuses a panel in which no firm was judged.
var ErrNoFirms = errors.New("the panel has no judged firm to draw")

// drawable leaves out an error larger than any share has, which comes of a mistyped
// report and would squeeze all other firms into a line.
func drawable(s judge.Standing) bool { return s.Listed || s.Judged() && s.SE <= largestError }

func (p Panel) undrawn() string {
	count := len(p.FirmsWith(judge.Standing.Judged)) - len(p.FirmsWith(drawable))
	if count == 0 {
		return ""
	}
	return fmt.Sprintf(" (%d off the scale)", count)
}

// Funnel is that of records.Panel.
func (p Panel) Funnel() (*plotting.Figure, error) { return captioned(p.funnel("firms", anyName)) }

func anyName(string) bool { return true }

// fitsPage reports whether a figure on A4 can show a name in its own font, and large enough to read.
func fitsPage(name string) bool {
	const longest, lastOfCyrillic = 20, 0x45f
	return utf8.RuneCountInString(name) <= longest && !strings.ContainsFunc(name, func(r rune) bool { return r > lastOfCyrillic })
}

func captioned(figure *plotting.Figure, err error) (*plotting.Figure, error) {
	if err == nil {
		figure.Caption = NeverIntent
	}
	return figure, err
}

func (p Panel) funnel(firms string, canDraw func(string) bool) (*plotting.Figure, error) {
	judged := p.FirmsWith(drawable)
	if len(judged) == 0 {
		return nil, ErrNoFirms
	}
	se, gap := func(s judge.Standing) float64 { return s.SE }, func(s judge.Standing) float64 { return s.Gap }
	widest := 1.1 * slices.Max(lists.Map(judged, se))
	reach := p.Epsilon + wald.Z*widest
	funnel := plotting.New("", "Standard error of the gap"+p.undrawn(), gapLabel)
	errs := []error{
		plotting.Band(funnel, "holds 95% of honest "+firms, plotting.Guide(),
			[]float64{0, widest}, []float64{-p.Epsilon, -reach}, []float64{p.Epsilon, reach}),
		plotting.HLine(funnel, "", plotting.Guide(), 0),
	}
	for _, group := range p.groups() {
		errs = append(errs,
			plotting.Points(funnel, group.label, group.style, lists.Map(group.firms, se), lists.Map(group.firms, gap)))
	}
	names, byRank := funnelLabels(judged, canDraw)
	if byRank {
		funnel.Title.Text = "Numbers are ranks"
	}
	errs = append(errs, plotting.Labels(funnel, lists.Map(judged, se), lists.Map(judged, gap), names))
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	return &plotting.Figure{
		Title: "Gaps against honest error", Panels: []*plot.Plot{funnel}, Width: 6 * vg.Inch, Height: 5 * vg.Inch,
	}, nil
}

// funnelLabels name the first listed firms or, if their names would not fit, give their ranks.
func funnelLabels(judged []judge.Standing, canDraw func(string) bool) (labels []string, byRank bool) {
	const longest = 12
	onList := lists.Filter(judged, judge.Standing.IsListed)
	onList = onList[:min(len(onList), namedInFunnel)]
	byRank = slices.ContainsFunc(onList, func(s judge.Standing) bool { return utf8.RuneCountInString(s.Firm) > longest || !canDraw(s.Firm) })
	return lists.Map(judged, func(s judge.Standing) string {
		switch {
		case !s.Listed || s.Rank > onList[len(onList)-1].Rank:
			return ""
		case byRank:
			return strconv.Itoa(s.Rank)
		}
		return s.Firm
	}), byRank
}

// Ranking is that of records.Panel.
func (p Panel) Ranking() (*plotting.Figure, error) { return captioned(p.ranking("firms", anyName)) }

func (p Panel) ranking(firms string, canDraw func(string) bool) (*plotting.Figure, error) {
	judged, onList := p.FirmsWith(judge.Standing.Judged), p.FirmsWith(judge.Standing.IsListed)
	if !slices.ContainsFunc(judged, drawable) {
		return nil, ErrNoFirms
	}
	all := plotting.New(fmt.Sprintf("All %d %s judged", len(judged), firms), gapLabel+p.undrawn(), "Rank")
	errs := []error{plotting.VLine(all, "", plotting.Guide(), p.Better.Signed(p.Epsilon))}
	for _, group := range p.groups() {
		ranks := lists.Map(group.firms, func(s judge.Standing) float64 { return float64(s.Rank) })
		if len(judged) > mostIntervals { // They would merge into a blot.
			gaps := lists.Map(group.firms, func(s judge.Standing) float64 { return s.Gap })
			errs = append(errs, plotting.Points(all, group.label, group.style, gaps, ranks))
		} else {
			errs = append(errs, addIntervals(all, group, ranks))
		}
	}
	all.Y.Scale, all.Y.Tick.Marker = plot.InvertedScale{Normalizer: plot.LinearScale{}}, rankTicks(len(judged))
	all.Y.Min, all.Y.Max = 0.5, float64(len(judged))+0.5
	figure := &plotting.Figure{
		Title:  "Gaps in order of rank",
		Panels: []*plot.Plot{all},
		Height: 4.5 * vg.Inch,
		NoTags: true,
	}
	if len(onList) > 0 {
		label := rankedName
		if slices.ContainsFunc(onList, func(s judge.Standing) bool { return !canDraw(s.Firm) }) {
			label = func(s judge.Standing) string { return fmt.Sprint("Rank ", s.Rank) }
		}
		named, err := p.namedIntervals(onList, label)
		errs = append(errs, err)
		figure.Panels = append(figure.Panels, named)
		longest := slices.Max(lists.Map(onList, func(s judge.Standing) int { return utf8.RuneCountInString(label(s)) }))
		figure.Width = max(7, 0.38*vg.Length(longest)) * vg.Inch // Or the axis would cut the names short.
		figure.Height = max(figure.Height, 1.5*vg.Inch+vg.Points(11*float64(min(len(onList), namedInRanking))))
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	return figure, nil
}

func (p Panel) namedIntervals(onList []judge.Standing, label func(judge.Standing) string) (*plot.Plot, error) {
	title := fmt.Sprintf("The %d listed", len(onList))
	if len(onList) > namedInRanking {
		title, onList = fmt.Sprintf("The first %d of %d listed", namedInRanking, len(onList)), onList[:namedInRanking]
	}
	rows := make([]float64, len(onList))
	for i := range rows {
		rows[i] = float64(i)
	}
	named := plotting.New(title, gapLabel, "")
	return named, errors.Join(
		plotting.VLine(named, "", plotting.Guide(), p.Better.Signed(p.Epsilon)),
		addIntervals(named, firmGroup{style: plotting.Series(1), firms: onList}, rows),
		plotting.CategoryY(named, lists.Map(onList, label)...))
}

// firmGroup is firms that are drawn alike.
type firmGroup struct {
	label string
	style plotting.Style
	firms []judge.Standing
}

// groups returns the firms that are not listed and then those that are, if there are any.
func (p Panel) groups() []firmGroup {
	groups := []firmGroup{
		{"not listed", plotting.Series(0), p.FirmsWith(func(s judge.Standing) bool { return drawable(s) && !s.Listed })},
		{"listed", plotting.Series(1), p.FirmsWith(judge.Standing.IsListed)},
	}
	if len(groups[0].firms)+len(groups[1].firms) > crowd {
		for i := range groups {
			groups[i].style.Radius *= 0.6
			groups[i].style.Width /= 3
		}
	}
	return slices.DeleteFunc(groups, func(g firmGroup) bool { return len(g.firms) == 0 })
}

func addIntervals(p *plot.Plot, group firmGroup, rows []float64) error {
	gaps := lists.Map(group.firms, func(s judge.Standing) float64 { return s.Gap })
	middles := lists.Map(group.firms, func(s judge.Standing) float64 { return (s.GapHigh + s.GapLow) / 2 })
	reaches := lists.Map(group.firms, func(s judge.Standing) float64 { return (s.GapHigh - s.GapLow) / 2 })
	return cmp.Or(
		plotting.XErrorBars(p, group.style, middles, rows, reaches),
		plotting.Points(p, group.label, group.style, gaps, rows))
}

// rankTicks marks rank 1 and a few round ranks.
func rankTicks(last int) plot.ConstantTicks {
	step := 1
	for i := 0; last > 6*step; i++ {
		step = step * []int{4, 5, 4}[i%3] / 2 // 1, 2, 5, 10, 20 and so on
	}
	ticks := plot.ConstantTicks{{Value: 1, Label: "1"}}
	for rank := max(step, 2); rank <= last; rank += step {
		ticks = append(ticks, plot.Tick{Value: float64(rank), Label: fmt.Sprint(rank)})
	}
	return ticks
}

// rankedName keeps both ends of a very long name, where names tend to differ.
func rankedName(s judge.Standing) string {
	const head, tail = 38, 12
	name := []rune(s.Firm)
	if len(name) > head+tail+1 {
		name = slices.Concat(name[:head], []rune("…"), name[len(name)-tail:])
	}
	return fmt.Sprintf("%s (%d)", string(name), s.Rank)
}
