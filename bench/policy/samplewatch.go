package policy

import (
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/rule"
)

func init() {
	catalog.BuiltIn("sample_watch",
		"audits as periodic or another policy does, and flags a firm that shrinks its sample",
		SampleWatch{Share: 0.5, Period: 3})
	outline.UsePolicy((*watcher).outline)
}

// SampleWatch audits every Period-th round, or as Policy does if that is set, and
// follows the published sizes. A report that rests on less than Share of the largest
// size so far is flagged: at once if its round is audited, and otherwise by an audit
// in the next round. A firm that was always small passes, where
// [MinSampleFloor] flags it.
//
// A firm that shrinks from round 0 looks like one that was always small. Only
// NRecord, a size known from before, tells them apart.
type SampleWatch struct {
	Share   float64 `param:"share" range:"(0,1]" doc:"a size below this share of the largest so far is flagged"`
	NRecord int     `param:"n_record" range:"[0,)" doc:"the firm's size on record before round 0; 0 if there is none"`
	Period  int     `param:"period" range:"[1,)" doc:"rounds from one routine audit to the next"`
	Policy  Policy  `param:"policy" doc:"in place of period: the policy that makes the routine audits"`
}

// Name implements [Policy].
func (SampleWatch) Name() string { return "sample_watch" }

// Audit implements [Policy]; see [Prepare].
func (s SampleWatch) Audit(Round) bool { return unprepared(s) }

// unprepared is the Audit of a policy that plays through what its Prepare returns.
func unprepared(p Policy) bool {
	panic(param.Unprepared(p))
}

// Prepare returns the policy that plays.
func (s SampleWatch) Prepare(terms env.Terms) (Policy, error) {
	routine, err := Prepare(s.routine(), terms)
	if s.Policy == nil {
		err = Periodic{Period: s.Period}.Check(terms)
	} else {
		err = param.At(err, "policy")
	}
	return &watcher{Policy: routine, share: s.Share, largest: s.NRecord}, err
}

// Rule returns the rule of Policy.
func (s SampleWatch) Rule() rule.Rule { return RuleOf(s.routine()) }

// Traits returns those of Policy.
func (s SampleWatch) Traits() Traits {
	if s.Policy == nil {
		return Traits{Budget: "period"}
	}
	return heldTraits("policy", s.Policy)
}

func (s SampleWatch) routine() Policy {
	if s.Policy == nil {
		return Periodic{Period: s.Period}
	}
	return s.Policy
}

type watcher struct {
	Policy
	share   float64
	largest int
	fixed   bool // growth does not raise the floor
	overdue bool // the last report shrank, and was not audited
}

func (w *watcher) floor() int { return int(math.Ceil(w.share * float64(w.largest))) }

func (w *watcher) Audit(r Round) bool {
	if r.T > 0 {
		_, n := r.PastReport(r.T - 1)
		_, last := r.Audits()
		w.overdue = n < w.floor() && last != r.T-1
		if !w.fixed {
			w.largest = max(w.largest, n)
		}
	}
	return w.Policy.Audit(r) || w.overdue
}

func (w *watcher) SizeFloor(r Round) int {
	floor := w.floor()
	if inner, ok := w.Policy.(sizeFloor); ok {
		floor = max(floor, inner.SizeFloor(r))
	}
	if w.overdue {
		return math.MaxInt
	}
	return floor
}

func (s SampleWatch) describeIn(words prose.Direction) string {
	largest := "the firm's largest report so far"
	if s.NRecord > 0 {
		largest += fmt.Sprintf(" (or of %d, if that is more)", s.NRecord)
	}
	return fmt.Sprintf("%s Flag a report that rests on less than %s of the cases of %s%s",
		describeAudits(s.routine(), words), prose.Percent(s.Share), largest, auditNext)
}

// The outline leaves out the audit that follows a shrunken report. That audit always flags,
// so the firm would do at least as well to report 1 at full size, which the solver does try.
func (w *watcher) outline(terms env.Terms) *outline.Schedule {
	o := outline.OfPolicy(w.Policy, terms)
	if o == nil {
		return nil
	}
	o.Floor = max(o.Floor, w.floor())
	if !w.fixed {
		o.Share = max(o.Share, w.share)
	}
	return o
}
