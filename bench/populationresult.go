package bench

import (
	"errors"
	"fmt"

	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/plotting"
	"gonum.org/v1/plot"
)

// PopulationResult holds the measures of each allocator against each strategy. To keep it, save its Table.
type PopulationResult struct {
	cfg       Config
	estimates []engine.Estimate // by allocator, strategy and measure
}

var populationMeasures = [engine.PopulationWidth]string{
	engine.CheatsListed: "listed", engine.FalseDiscoveries: "false_discoveries", engine.HonestListed: "honest_listed",
	engine.TimeToListing: "time_to_listing", engine.OverstatementUnlisted: "overstatement",
	engine.HonestAudits: "honest_audits",
}

// populationCell is an allocator and a strategy, by their places in the config.
type populationCell struct{ allocator, strategy int }

func (r *PopulationResult) at(c populationCell, measure int) Estimate {
	return Estimate(r.estimates[(c.allocator*len(r.cfg.Probes)+c.strategy)*engine.PopulationWidth+measure])
}

// Table returns a row for each allocator and strategy, as population.csv does.
func (r *PopulationResult) Table() *frames.Frame {
	if r == nil || r.estimates == nil {
		return new(frames.Frame)
	}
	p := r.cfg.Population
	var cells []populationCell
	for a := range p.Allocators {
		for s := range r.cfg.Probes {
			cells = append(cells, populationCell{a, s})
		}
	}
	columns := []frames.Column{
		frames.Strings("allocator",
			lists.Map(cells, func(c populationCell) string { return p.Allocators[c.allocator].Name() })),
		frames.Strings("strategy",
			lists.Map(cells, func(c populationCell) string { return r.cfg.Probes[c.strategy].Name() })),
	}
	for m, name := range populationMeasures {
		columns = append(columns, estimateColumns(name, cells, func(c populationCell) Estimate { return r.at(c, m) })...)
	}
	table, _ := frames.New(columns...) // The names differ and the lengths agree.
	if !r.cfg.Campaign.isVersion2() {
		table = table.WithNotes(prose.LacksVersion2)
	}
	return table.WithTitle(r.cfg.populationTitle()).WithNotes(
		"listed: share of the firms that play the strategy. honest_listed: a count. false_discoveries: honest share of the list.",
		"time_to_listing: the round, or the horizon. overstatement: a cheat's total until it is listed.",
		"honest_audits: those of one honest firm in all rounds. The list takes honest error to be as the config states.").
		WithNotes(prose.MirrorNotes(r.cfg.Env.Better)...)
}

func (c Config) populationTitle() string {
	p := c.Population
	return fmt.Sprintf("%d cheats in %d firms, %d audits in each of %d rounds, %s",
		p.Cheats, p.Firms, p.Audits, c.Env.Horizon, prose.Count(c.Seeds.Len(), "seed"))
}

// Figure draws, for each allocator and strategy, the share of cheats that are listed and what
// a cheat gains before that, with 95% intervals.
func (r *PopulationResult) Figure() (*plotting.Figure, error) {
	if r == nil || r.estimates == nil {
		return nil, errors.New("the result is empty")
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
			e := r.at(populationCell{a, s}, measure)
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
