package paper

import (
	"context"
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
	"github.com/auditgame/auditgame/frames"
)

const (
	gridNote = "Mean ± standard error over 30 seeds. A time of 12 means that no audit was flagged. " +
		"The two exposures are separate accounts and are never added."
	ownNoiseNote = "The noise of cherry_pick comes from our own random stream, so its rows differ from the " +
		"paper's by chance."
)

// CalibrationTable returns the parameters of the two main experiments, read from
// their configs, each with its role and the reason for its value.
func CalibrationTable(context.Context) (*frames.Frame, error) {
	cfg := bench.Default()
	table, err := frames.FromRows([]string{"parameter", "value", "role", "reason"}, [][]any{
		{"horizon", fmt.Sprint(cfg.Env.Horizon), "institutional", "six years of half-yearly reports (DSA Article 42)"},
		{"m0", fmt.Sprint(cfg.Env.M0, " / ", AttritionConfig().Env.M0), "stress test",
			"mid-range / low enough to set attrition off"},
		{"delta", fmt.Sprint(drift.Delta), "stress test", "flagged at n_max, hidden at n_min"},
		{"n_max, n_min", fmt.Sprint(cfg.Env.NMax, ", ", cfg.Env.NMin), "stress test",
			"makes the band about three times as wide"},
		{"epsilon, z", fmt.Sprint(cfg.Epsilon, ", ", wald.Z), "statistical", "a two-sided 95% band with no tolerance"},
		{"seeds", fmt.Sprint(cfg.Seeds.Len()), "statistical", "fixed, so that every run gives the same digits"},
	})
	if err != nil {
		return nil, err
	}
	return table.WithTitle("Parameters of the benchmark").
		WithNotes("None is fitted to data. A stress-test value is chosen to make a mechanism show."), nil
}

// HeadlineTable returns the paper's main table: chosen cells of both experiments.
// It lists the honest firm under each policy, which the paper folds into one row.
func HeadlineTable(ctx context.Context) (*frames.Frame, error) {
	return paperTable(ctx, "headline", "Headline results", gridNote, ownNoiseNote)
}

// FullDefaultTable returns every cell of [bench.Default].
func FullDefaultTable(ctx context.Context) (*frames.Frame, error) {
	return paperTable(ctx, "full-default", "Every probe against every policy, m0 = 0.5", gridNote, ownNoiseNote)
}

// FullAttritionTable returns every cell of [AttritionConfig].
func FullAttritionTable(ctx context.Context) (*frames.Frame, error) {
	return paperTable(ctx, "full-attrition", "Every probe against every policy, m0 = 0.3", gridNote, ownNoiseNote)
}

// R2Table returns what becomes of off-audit drift when a random schedule is kept
// private. [WriteR2JSON] gives the trials behind it.
func R2Table(ctx context.Context) (*frames.Frame, error) {
	return paperTable(ctx, "r2", "Public and private schedules (R2)",
		"Mean ± standard error over 30 seeds. The firm is honest in the audited rounds, which it was told "+
			"(schedule_public); drifts in every round (schedule_blind); or is honest in four rounds that it draws "+
			"for itself (schedule_guess).")
}

// FalseAlarmTable returns how often each policy flags the honest firm of
// [FalseAlarmConfig]: per audit (flag_rate) and per trial (detection_rate).
func FalseAlarmTable(ctx context.Context) (*frames.Frame, error) {
	table, err := paperTable(ctx, "fpr", "False alarms on an honest firm with sampling noise",
		"200 seeds. The flag rate is all flags over all audits; the detection rate is the share of trials with "+
			"a flag, ± its standard error.",
		"The noise comes from our own random stream, so the rates differ from the paper's by chance.")
	if err != nil {
		return nil, err
	}
	return table.Chain().Drop("strategy").Frame()
}

// paperTable returns our values for the cells and metrics that a table of the paper
// has, in its order and to its decimals.
func paperTable(ctx context.Context, id, title string, notes ...string) (*frames.Frame, error) {
	values, err := printedIn(id)
	if err != nil {
		return nil, err
	}
	table, err := cellsOf(ctx, values)
	if err != nil {
		return nil, err
	}
	columns := []string{"strategy", "policy"}
	if values[0].config != values[len(values)-1].config {
		columns = slices.Insert(columns, 0, "config")
	}
	rounded := table.Chain()
	for _, v := range values {
		if !slices.Contains(columns, v.metric) {
			columns = append(columns, v.metric)
			rounded = rounded.WithDecimals(v.value.decimals(), v.metric)
		}
	}
	return rounded.WithTitle(title).WithNotes(notes...).Select(columns...).Frame()
}
