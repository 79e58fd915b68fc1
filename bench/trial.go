package bench

import (
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
)

// Trial is one seed of one probe against one policy, round by round.
type Trial struct {
	Probe, Policy string
	Seed          uint64
	// Rounds are in order. With several metrics, each metric's rounds are together.
	Rounds []Round

	terms rule.Audit // what all its audits have in common
}

// Round is one round of one metric in a [Trial].
type Round struct {
	T         int
	Metric    string // empty with a single metric
	Truth     float64
	Reported  float64
	N         int
	Reference float64 // what an audit measures: the truth, unless Env.ReferenceN is set
	Expected  bool    // whether the firm was told of an audit, or guessed one
	Audited   bool
	Flagged   bool // by the policy's own rule
}

// Gap returns the report minus the truth.
func (r Round) Gap() float64 { return r.Reported - r.Truth }

// Replay plays one seed of p against q in cfg's environment, exactly as [Run] would.
func Replay(cfg Config, p probe.Probe, q policy.Policy, seed uint64) (*Trial, error) {
	cfg, ready, err := cfg.WithProbes(p).WithPolicies(q).prepare()
	if err != nil {
		return nil, err
	}
	trajectories, err := cfg.trace(ready.NewPlayer(), seed)
	if err != nil {
		return nil, err
	}
	return trajectories[0].trial(), nil
}

// band is the half-width of the paper's Wald band in a round.
func (t *Trial) band(r Round) float64 {
	audit := t.terms
	audit.Reported, audit.N, audit.Reference = r.Reported, r.N, r.Reference
	return rule.Wald{}.Band(audit)
}

// Table returns the rounds, each with its gap and the half-width of the paper's
// Wald band. The column flagged follows the policy's own rule, which may be another.
func (t *Trial) Table() *frames.Frame {
	decimals := t.decimals()
	share := func(name string, of func(Round) float64) frames.Column {
		return frames.Floats(name, lists.Map(t.Rounds, of)).WithDecimals(decimals)
	}
	var columns []frames.Column
	if slices.ContainsFunc(t.Rounds, func(r Round) bool { return r.Metric != "" }) {
		names := lists.Map(t.Rounds, func(r Round) string { return r.Metric })
		columns = append(columns, frames.Strings("metric", names))
	}
	columns = append(columns,
		frames.Ints("t", lists.Map(t.Rounds, func(r Round) int { return r.T })).
			WithMeta(frames.Meta{Label: "Round", Aliases: []string{"round"}}),
		share("truth", func(r Round) float64 { return r.Truth }),
		share("reported", func(r Round) float64 { return r.Reported }),
		frames.Ints("n", lists.Map(t.Rounds, func(r Round) int { return r.N })))
	if t.terms.ReferenceN > 0 {
		columns = append(columns, share("reference", func(r Round) float64 { return r.Reference }).
			WithMissing(func(i int) bool { return !t.Rounds[i].Audited }))
	}
	table, _ := frames.New(append(columns, share("gap", Round.Gap), share("wald_band", t.band),
		frames.Bools("expected", lists.Map(t.Rounds, func(r Round) bool { return r.Expected })),
		frames.Bools("audited", lists.Map(t.Rounds, func(r Round) bool { return r.Audited })),
		frames.Bools("flagged", lists.Map(t.Rounds, func(r Round) bool { return r.Flagged })))...)
	return table.WithTitle(t.title())
}

func (t *Trial) title() string {
	return fmt.Sprintf("%s against %s, seed %d", t.Probe, t.Policy, t.Seed)
}
