package records

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/stats/wald"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/sheet"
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
}

// Finding is the verdict on one round. Its numbers take the earlier audits as
// they were, and are NaN where they do not apply.
type Finding struct {
	Round
	Flagged bool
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

// Audit judges every audited round of h, in order.
func Audit(ctx context.Context, h *History, options AuditOptions) (*Findings, error) {
	audits, err := options.audits(h)
	if err != nil {
		return nil, err
	}
	judge, horizon := options.Rule, cmp.Or(options.Horizon, len(h.Rounds))
	if judge == nil {
		judge = rule.Wald{}
	}
	flags, err := rule.Judge(judge, horizon, audits)
	if err != nil {
		return nil, err
	}
	f := &Findings{Rule: judge.Name(), Epsilon: options.Epsilon}
	nan := math.NaN()
	for _, r := range h.Rounds {
		f.Rounds = append(f.Rounds, Finding{Round: r, Gap: nan, Band: nan, PassLow: nan, PassHigh: nan, Unseen: max(r.Reported, 1-r.Reported)})
	}
	for i, a := range audits {
		f.Rounds[a.T].Flagged, f.Rounds[a.T].Gap = flags[i], a.Gap()
	}
	if err := measureBands(ctx, judge, horizon, audits, f.Rounds); err != nil {
		return nil, err
	}
	f.FirstDetection = slices.IndexFunc(f.Rounds, func(r Finding) bool { return r.Flagged })
	f.Warnings = slices.Concat(h.Notes, h.Warnings, f.vanishingBands(), f.emptyTests(), f.repeatedTests(judge))
	return f, nil
}

func (o AuditOptions) audits(h *History) ([]rule.Audit, error) {
	switch {
	case h == nil || len(h.Rounds) == 0:
		return nil, errors.New("the history has no rounds")
	case !isShare(o.Epsilon):
		return nil, fmt.Errorf("--epsilon must be a share from 0 to 1, not %v", o.Epsilon)
	case o.Horizon != 0 && o.Horizon < len(h.Rounds) || o.Horizon > sheet.MaxPeriods:
		return nil, fmt.Errorf("--horizon must be from the history's %d rounds to %d, not %d", len(h.Rounds), sheet.MaxPeriods, o.Horizon)
	}
	epsilon := o.Epsilon
	if epsilon > 0 { // In floating point, 1 - 0.999 is a hair above 0.001.
		epsilon = min(epsilon+1e-15, 1)
	}
	var audits []rule.Audit
	for t, r := range h.Rounds {
		if !isShare(r.Reported) || r.Audited && (!isShare(r.Reference) || r.N < 1 || r.ReferenceN < 0) {
			return nil, fmt.Errorf("round %d (%s): report and reference must be from 0 to 1, and an audited N at least 1", t, r.Period)
		}
		if r.Audited {
			audits = append(audits, rule.Audit{T: t, Reported: r.Reported, N: r.N, Reference: r.Reference, ReferenceN: r.ReferenceN, Epsilon: epsilon})
		}
	}
	return audits, nil
}

func isShare(x float64) bool { return x >= 0 && x <= 1 }

func (f *Findings) count(test func(Finding) bool) int {
	n := 0
	for _, r := range f.Rounds {
		if test(r) {
			n++
		}
	}
	return n
}

func audited(r Finding) bool { return r.Audited }
func flagged(r Finding) bool { return r.Flagged }

// negligibleBand is the last digit of a published share such as 94.7%.
const negligibleBand = 0.001

// roundingUnit is the last digit that the reports show, within reason.
func (f *Findings) roundingUnit() float64 {
	if f.count(func(r Finding) bool { return math.Abs(100*r.Reported-math.Round(100*r.Reported)) > 1e-9 }) == 0 {
		return 0.01
	}
	return negligibleBand
}

func (f *Findings) vanishingBands() []string {
	unit := f.roundingUnit()
	var huge, extreme []string
	largest := 0
	for _, r := range f.Rounds {
		noise := wald.Z * math.Sqrt(wald.Variance(r.Reported, r.N)+wald.Variance(r.Reference, r.ReferenceN))
		switch {
		case !r.Audited || r.Band >= negligibleBand || f.Epsilon+noise >= negligibleBand:
		case r.Reported == 0 || r.Reported == 1:
			extreme = append(extreme, r.Period)
		default:
			huge, largest = append(huge, r.Period), max(largest, r.N)
		}
	}
	var warnings []string
	if huge != nil {
		warnings = append(warnings, fmt.Sprintf("The band all but vanishes in %d of %d audits: with n up to %d, sampling error is below %v, so mere rounding "+
			"or a small restatement is flagged. Set a tolerance (--epsilon %v, a config's detection_epsilon), or, if the reference "+
			"comes from a sample, give the audit's own sample size (--reference-n 1000).", len(huge), f.count(audited), largest, negligibleBand, unit))
	}
	if extreme != nil {
		warnings = append(warnings, fmt.Sprintf("The band vanishes at a report of 0 or 1 (%s), so any gap is flagged. Set a tolerance (--epsilon %v), "+
			"give the audit's own sample size (--reference-n), or use --rule wilson or exact.", sheet.List(extreme), unit))
	}
	return warnings
}

func (f *Findings) emptyTests() []string {
	var periods []string
	for _, r := range f.Rounds {
		if r.PassLow == 0 && r.PassHigh == 1 {
			periods = append(periods, r.Period)
		}
	}
	return listed("The rule could flag no report at all (check its parameters, such as the looks planned) in", periods)
}

func (f *Findings) repeatedTests(judge rule.Rule) []string {
	w, isWald := judge.(rule.Wald)
	audits := f.count(audited)
	if !isWald || audits < 2 || f.FirstDetection < 0 {
		return nil
	}
	chance := 1 - math.Pow(math.Erf(cmp.Or(w.Z, wald.Z)/math.Sqrt2), float64(audits))
	return []string{fmt.Sprintf("This rule tests each audit on its own: over %d audits, sampling error alone could flag an honest firm "+
		"in up to %.0f%% of histories. --rule bonferroni allows for their number.", audits, 100*chance)}
}
