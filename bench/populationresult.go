package bench

import (
	"errors"
	"fmt"

	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/tables"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/plotting"
	"gonum.org/v1/plot"
)

// PopulationResult holds the measures of each allocator against each strategy. To keep it, save its Table.
type PopulationResult struct {
	cfg   Config
	cells []populationCell
	power *Power // of a campaign that was rehearsed
}

var populationMeasures = [engine.PopulationWidth]string{
	engine.CheatsListed: "listed", engine.FalseDiscoveries: "false_discoveries", engine.HonestListed: "honest_listed",
	engine.TimeToListing: "time_to_listing", engine.OverstatementUnlisted: "overstatement",
	engine.HonestAudits: "honest_audits",
}

// populationCell is one allocator against one strategy.
type populationCell struct {
	allocator, strategy string
	audits              int
	// gap is 0 unless the strategy is one of a rehearsal's steady gaps.
	gap      float64
	measures [engine.PopulationWidth]engine.Estimate
}

func (r *PopulationResult) isByGap() bool { return r.cells[0].gap > 0 }

// Table returns a row for each allocator and strategy, as population.csv does.
func (r *PopulationResult) Table() *frames.Frame {
	if r == nil || r.cells == nil {
		return new(frames.Frame)
	}
	columns := []frames.Column{frames.Strings("allocator", lists.Map(r.cells, func(c populationCell) string { return c.allocator }))}
	if r.isByGap() {
		columns = append(columns,
			frames.Ints("audits_per_period", lists.Map(r.cells, func(c populationCell) int { return c.audits })),
			frames.Floats("gap", lists.Map(r.cells, func(c populationCell) float64 { return c.gap })))
	} else {
		columns = append(columns, frames.Strings("strategy", lists.Map(r.cells, func(c populationCell) string { return c.strategy })))
	}
	for m, name := range populationMeasures {
		columns = append(columns, estimateColumns(name, r.cells, func(c populationCell) Estimate { return Estimate(c.measures[m]) })...)
	}
	title := r.cfg.populationTitle()
	if r.power != nil {
		title = r.power.String() + " Below: " + title
	}
	notes := r.cfg.simulated()
	if r.isByGap() {
		notes[len(notes)-1] += " So one whose level leaves no room for its gap starts from a worse level."
	}
	return tables.Of(columns...).WithTitle(title).WithNotes(notes...).WithNotes(
		"listed: share of the cheats. honest_listed: a count. false_discoveries: honest share of the list.",
		"time_to_listing: the round, or the horizon. overstatement: a cheat's total until it is listed.",
		"honest_audits: those of one honest firm in all rounds. The list takes honest error to be as the config states.").
		WithNotes(prose.MirrorNotes(r.cfg.Env.Better)...)
}

func (c Config) populationTitle() string {
	p := c.Population
	return fmt.Sprintf("%s in %d firms, %s in each of %s, %s",
		prose.Count(p.Cheats, "cheat"), p.Firms, prose.Count(p.Audits, "audit"), prose.Count(c.Env.Horizon, "round"), prose.Count(c.Seeds.Len(), "seed"))
}

// Figure draws, for each allocator and strategy, the share of cheats that are listed and what
// a cheat gains before that, with 95% intervals. For a rehearsal it draws the share listed by the size of the gap.
func (r *PopulationResult) Figure() (*plotting.Figure, error) {
	if r == nil || r.cells == nil {
		return nil, errors.New("the result is empty")
	}
	if r.isByGap() {
		return r.figureByGap()
	}
	listed, err := r.panel(engine.CheatsListed, "Share of cheats listed", true)
	if err != nil {
		return nil, err
	}
	gain := prose.Capital(prose.For(r.cfg.Env.Better).Overstatement)
	gained, err := r.panel(engine.OverstatementUnlisted, gain+" before listing", false)
	if err != nil {
		return nil, err
	}
	return &plotting.Figure{Title: r.cfg.populationTitle(), Columns: 1, Panels: []*plot.Plot{listed, gained}}, nil
}

func (r *PopulationResult) panel(measure int, label string, withLegend bool) (*plot.Plot, error) {
	allocators := r.cfg.Population.Allocators
	panel := plotting.New("", "", label)
	width := 0.8 / float64(len(r.cfg.Probes))
	var errs []error
	for s, strategy := range r.cfg.Probes {
		var places, means, halfWidths []float64
		for a := range allocators {
			e := r.cells[a*len(r.cfg.Probes)+s].measures[measure]
			places = append(places, float64(a)-0.4+width*(float64(s)+0.5))
			means, halfWidths = append(means, e.Mean), append(halfWidths, studentCritical(r.cfg.Seeds.Len())*e.SE)
		}
		name := ""
		if withLegend {
			name = strategy.Name()
		}
		errs = append(errs, plotting.Bars(panel, name, plotting.Series(s), places, means, width),
			plotting.YErrorBars(panel, plotting.Guide(), places, means, halfWidths))
	}
	return panel, errors.Join(append(errs, plotting.CategoryX(panel, namesOf(allocators)...))...)
}

func (r *PopulationResult) figureByGap() (*plotting.Figure, error) {
	p := r.cfg.Population
	panel := plotting.New("", "Steady gap in the firm's favour", "Share of cheats listed")
	var names []string
	lines := map[string][]populationCell{}
	for _, cell := range r.cells {
		name := prose.Count(cell.audits, "audit") + " a period"
		if len(p.Allocators) > 1 {
			name = cell.allocator + ", " + name
		}
		if lines[name] == nil {
			names = append(names, name)
		}
		lines[name] = append(lines[name], cell)
	}
	errs := []error{plotting.HLine(panel, "", plotting.Guide(), 0.8)}
	for i, name := range names {
		errs = append(errs, plotting.Line(panel, name, plotting.Series(i),
			lists.Map(lines[name], func(c populationCell) float64 { return c.gap }),
			lists.Map(lines[name], func(c populationCell) float64 { return c.measures[engine.CheatsListed].Mean })))
	}
	panel.X.Min, panel.Y.Min, panel.Y.Max = 0, 0, 1
	title := fmt.Sprintf("What the campaign would catch: %s in %d firms, over %s", prose.Count(p.Cheats, "cheat"), p.Firms, prose.Count(r.cfg.Env.Horizon, "period"))
	return &plotting.Figure{Title: title, Caption: "The grey line marks four in five.", Panels: []*plot.Plot{panel}}, errors.Join(errs...)
}
