package records

import (
	"context"
	"slices"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/records/internal/campaign"
	"github.com/auditgame/auditgame/bench/records/internal/document"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/plotting"
)

// AuditOptions says how to judge a history. The zero value is the paper's test.
type AuditOptions struct {
	// Rule defaults to [rule.Wald].
	Rule rule.Rule
	// Epsilon is a gap that is tolerated whatever the sample size.
	Epsilon float64
	// Horizon is the number of rounds planned, over which some rules spread their
	// error rate. It defaults to the number in the history.
	Horizon int
	// An honest report of size n has the variance
	// DesignEffect * share * (1 - share) / n + ExtraSD² + LastingSD². A DesignEffect of 0
	// stands for 1. The lasting error is the same in all of a firm's reports.
	DesignEffect, ExtraSD, LastingSD float64
	// Better is [env.Lower] for a metric that a firm would sooner understate, such as an error rate.
	Better env.Better
}

// Findings is what a rule makes of a history. A flag is evidence of a
// discrepancy, not of intent.
type Findings struct {
	Rule    string
	Epsilon float64
	Rounds  []Finding
	// FirstDetection is the index in Rounds of the first flag, or -1.
	FirstDetection int
	// Warnings are the history's notes and warnings, and reasons to doubt the verdicts.
	Warnings []string
	// DesignEffect, ExtraSD and LastingSD are the honest error that was allowed for.
	DesignEffect, ExtraSD, LastingSD float64
	Better                           env.Better
}

// Finding is the verdict on one round. Its numbers take the earlier audits as
// they were, and are NaN where they do not apply.
type Finding struct {
	Round
	// Flagged is true under any rule for a report above 1, even without an audit, and for
	// an audited round with a Fault.
	Flagged bool
	// Reason says why it was flagged, if it was judged under a config.
	Reason string
	// Gap is the report minus the reference.
	Gap float64
	// Band is the largest gap, of Gap's sign, that passes at this report.
	Band float64
	// PassLow and PassHigh bound the reports that pass at this reference. They are
	// NaN if earlier evidence is so strong that none does.
	PassLow, PassHigh float64
	// Unseen is the largest misreport, up or down, that could have passed: the
	// further of those bounds from the reference. In a round without an audit
	// the truth could be anything, and it is the report's distance from 0 or 1.
	Unseen float64
}

// Audit judges every audited round of h, in order. A report above 1 is flagged, and
// a rule that pools audits takes it as 1. A missing report, NaN, is passed over, and
// an audit without N takes the smallest in h.
func Audit(ctx context.Context, h *History, options AuditOptions) (*Findings, error) {
	file := fileOf(h.AsFirm("")).Observed(options.Better)
	findings, err := judge.Audit(ctx, file.Firms[0], judge.Options(options), nil)
	return findingsOf(findings, file.Reader), err
}

// AuditUnder judges a record under exactly the config that chose its audits: by the rule and the
// floors of its one policy, and its sizes, tolerance, honest error, direction and horizon.
func AuditUnder(ctx context.Context, h *History, cfg bench.Config) (*Findings, error) {
	docket, err := campaign.Read(fileOf(h.AsFirm("")), cfg)
	if err != nil {
		return nil, err
	}
	findings, err := docket.Audit(ctx)
	return findingsOf(findings, docket.Reader), err
}

func findingsOf(f *judge.Findings, reader option.Reader) *Findings {
	if f == nil {
		return nil
	}
	rounds := lists.Map(f.Rounds, func(r judge.Finding) Finding {
		return Finding{Round(r.Round), r.Flagged, r.Reason, r.Gap, r.Band, r.PassLow, r.PassHigh, r.Unseen}
	})
	return &Findings{
		Rule: f.Rule, Epsilon: f.Epsilon, DesignEffect: f.DesignEffect, ExtraSD: f.ExtraSD, LastingSD: f.LastingSD,
		Better: f.Better, Rounds: rounds, FirstDetection: slices.IndexFunc(f.Rounds, judge.Finding.IsFlagged),
		Warnings: f.Notes.Worded(note.Voice{Reader: reader, Better: f.Better}).Texts(),
	}
}

func (f *Findings) shown() document.Findings {
	rounds := lists.Map(f.Rounds, func(r Finding) judge.Finding {
		return judge.Finding{
			Observation: record.Observe(record.Round(r.Round), f.Better), Flagged: r.Flagged, Reason: r.Reason,
			Gap: r.Gap, Band: r.Band, PassLow: r.PassLow, PassHigh: r.PassHigh, Unseen: r.Unseen,
		}
	})
	return document.Findings{Findings: &judge.Findings{
		Rule: f.Rule, Epsilon: f.Epsilon, DesignEffect: f.DesignEffect, ExtraSD: f.ExtraSD, LastingSD: f.LastingSD,
		Better: f.Better, Rounds: rounds, Notes: note.List{}.Behind(f.Warnings, note.PlainWarning),
	}}
}

// Pooled returns the mean of report minus reference and its 95% interval, as a [Panel]
// with this honest error gives them. They are NaN if no report was audited.
func (f *Findings) Pooled() (gap, low, high float64) { return f.shown().Pooled() }

// Table has a row for each round, with the verdict as its title and the warnings as notes.
func (f *Findings) Table() *frames.Frame { return f.shown().Table() }

// Figure draws the reports with the references and the reports that would have
// passed, and below them each gap against those that would. Of a history beyond 200
// rounds it shows the most suspect round of each stretch.
func (f *Findings) Figure() (*plotting.Figure, error) { return f.shown().Figure() }

// MarshalJSON gives the conclusions, the warnings, and the rows of
// [Findings.Table] as rounds. What does not apply is null.
func (f *Findings) MarshalJSON() ([]byte, error) { return f.shown().MarshalJSON() }
