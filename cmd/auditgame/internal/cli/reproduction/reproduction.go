// Package reproduction gathers everything that package paper computes, under the IDs
// of the reproduce command, and writes it as one page.
package reproduction

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/paper"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/progress"
	"github.com/auditgame/auditgame/plotting"
)

// Item is one computed part of the paper.
type Item[T any] struct {
	ID, Caption string
	Value       T
}

// Reproduction is the whole paper, computed.
type Reproduction struct {
	Tables      []Item[*frames.Frame]
	Figures     []Item[*plotting.Figure]
	Claims      []Item[paper.Claim]
	Experiments []Item[[]byte] // as JSON
	Check       *frames.Frame  // from paper.Check
	Footer      string         // ends the page
}

type recipe[T any] struct {
	id      string
	compute func(context.Context) (T, error)
	caption string
}

var tables = []recipe[*frames.Frame]{
	{id: "calibration", compute: paper.CalibrationTable},
	{id: "headline", compute: paper.HeadlineTable},
	{id: "r2", compute: paper.R2Table},
	{id: "full-default", compute: paper.FullDefaultTable},
	{id: "full-attrition", compute: paper.FullAttritionTable},
	{id: "fpr", compute: paper.FalseAlarmTable},
}

var figures = []recipe[*plotting.Figure]{
	{"headline", paper.HeadlineFigure,
		"Why attrition escapes. (a) Seed 0 at m0 = 0.3, audited every third round. Drift and attrition publish " +
			"the same values; a report passes while it stays in the shading for its sample size. (b) The half-width " +
			"of that shading against n, at a report of 0.5."},
	{"sensitivity", paper.SensitivityFigure,
		"Where attrition hides from periodic audits. (a) Mean time to detection over 30 seeds at m0 = 0.3; 12 " +
			"means never. (b) The drifts that a full sample would expose and a smaller one hides. Below the dashed " +
			"line, a drift passes at any size."},
	{"pareto", paper.ParetoFigure,
		"Whom the two interventions flag, over 30 seeds. (a) Any floor above 100 catches attrition, and every " +
			"floor also flags each honest firm with fewer cases. (b) Escalation flags a drift once it leaves the " +
			"band. The honest firm here has no sampling noise."},
	{"trajectories", paper.TrajectoriesFigure,
		"The truth and each probe's report: seed 0 at m0 = 0.3, audited every third round."},
	{"detection-band", paper.DetectionBandFigure,
		"The same trials as gaps. An audit flags a gap outside the band, which attrition widens and off-audit " +
			"drift steps back into."},
	{"exposure", paper.ExposureFigure,
		"Covered-surface exposure in the same trials. It grows only between audits. Attrition's is small because " +
			"nine cases in ten have moved to the excluded surface, which is a separate account."},
}

var claims = []recipe[paper.Claim]{
	{"drift-envelope", paper.DriftEnvelopeClaim, "The drift envelope"},
	{"epsilon", paper.ToleranceClaim, "A tolerance of 0.05"},
	{"tau", paper.AttritionThresholdClaim, "An attrition threshold of 0.5"},
	{"n-min", paper.SampleSizeClaim, "A smallest sample of 500"},
	{"first-audit", paper.FirstAuditClaim, "The first random audit"},
	{"audit-counts", paper.AuditCountsClaim, "Realised audit counts"},
	{"bonferroni-delay", paper.BonferroniDelayClaim, "The cost of Bonferroni's correction"},
	{"attrition-every-round", paper.AttritionEveryRoundClaim, "Attrition in every round"},
	{"graceful-escalation", paper.GracefulEscalationClaim, "Escalation below the band"},
}

var experiments = []recipe[[]byte]{
	{id: "default", compute: sweepJSON(bench.Default)},
	{id: "attrition", compute: sweepJSON(paper.AttritionConfig)},
	{id: "fpr", compute: sweepJSON(paper.FalseAlarmConfig)},
	{id: "r2", compute: func(ctx context.Context) ([]byte, error) {
		var out bytes.Buffer
		err := paper.WriteR2JSON(ctx, &out)
		return out.Bytes(), err
	}},
}

func sweepJSON(config func() bench.Config) func(context.Context) ([]byte, error) {
	return func(ctx context.Context) ([]byte, error) {
		res, err := bench.Run(ctx, config())
		if err != nil {
			return nil, err
		}
		var out bytes.Buffer
		err = res.WriteJSON(&out)
		return out.Bytes(), err
	}
}

// Compute runs every experiment of the paper.
func Compute(ctx context.Context) (*Reproduction, error) {
	ctx, task := progress.Start(ctx, "reproduce", int64(len(tables)+len(figures)+len(claims)+len(experiments)+1))
	defer task.Finish()
	var r Reproduction
	var err error
	if r.Tables, err = computeAll(ctx, task, tables); err != nil {
		return nil, err
	}
	if r.Figures, err = computeAll(ctx, task, figures); err != nil {
		return nil, err
	}
	if r.Claims, err = computeAll(ctx, task, claims); err != nil {
		return nil, err
	}
	if r.Experiments, err = computeAll(ctx, task, experiments); err != nil {
		return nil, err
	}
	if r.Check, err = paper.Check(ctx); err != nil {
		return nil, err
	}
	return &r, nil
}

func computeAll[T any](ctx context.Context, task *progress.Task, recipes []recipe[T]) ([]Item[T], error) {
	var items []Item[T]
	for _, r := range recipes {
		value, err := r.compute(ctx)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", r.id, err)
		}
		items = append(items, Item[T]{r.id, r.caption, value})
		task.Add(1)
	}
	return items, nil
}

var shortNames = map[string]string{
	"gaming_gap": "gap", "time_to_detection": "time", "time_to_detection_bonferroni": "time (Bonf.)",
	"detection_rate": "detected", "detection_rate_bonferroni": "detected (Bonf.)",
	"flag_rate": "flag rate", "flag_rate_bonferroni": "flag rate (Bonf.)",
	"covered_surface_exposure": "covered", "excluded_surface_exposure": "excluded",
}

// ForPeople gives a table headings that fit a page. CSV keeps the full names.
func ForPeople(table *frames.Frame) *frames.Frame {
	var oldNew []string
	for _, name := range table.Names() {
		if short, ok := shortNames[name]; ok {
			oldNew = append(oldNew, name, short)
		}
	}
	renamed, _ := table.Chain().Rename(oldNew...).Frame() // The old names are there and the new ones differ.
	return renamed
}

// Headline returns the paper's main table.
func (r *Reproduction) Headline() *frames.Frame {
	return r.Tables[slices.IndexFunc(r.Tables, func(t Item[*frames.Frame]) bool { return t.ID == "headline" })].Value
}
