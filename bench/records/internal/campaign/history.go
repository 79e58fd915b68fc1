package campaign

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/draws"
	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/internal/roster"
	"github.com/auditgame/auditgame/bench/records/internal/logbook"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// history is a campaign of version 2: what its log holds, beside what today's file does.
type history struct {
	*Plan
	*ledger
	log *logbook.Log
	// planned is by round, up to the latest that has a plan.
	planned []*round
	sealed  map[audit]logbook.Finding
	// since are the entries after the latest plan's.
	since []*logbook.Entry
	// recorded are the amendments that the log has, with their reasons.
	recorded map[logbook.Amendment]string
	// void are the findings that a play leaves out.
	void map[audit]string
	// filed are each round's reports with their surprise, once a judge has played them.
	filed [][]view.Filed
	// justPlanned says that the latest plan's seal cannot have been published yet.
	justPlanned bool
}

// audit is a firm's place, in round t.
type audit struct{ place, t int }

// auditOf is for a firm that is known to be on the roster.
func (c *campaign) auditOf(firm, period string) audit {
	place, _ := c.byName.Find(firm)
	return audit{place, c.roundOf(period)}
}

// round is a period's plan and draw, with the entries from the plan before up to its own.
type round struct {
	*logbook.Plan
	draw    *logbook.Draw // nil while it waits for a public value
	seal    string        // of the plan, which with the key and the public values fixes the draw
	entries []*logbook.Entry
	// By place: its index among the plan's firms, and whether it was chosen at random or for cause.
	member           map[int]int
	random, forCause map[int]bool
}

func (r *round) chose(place int) bool { return r != nil && (r.random[place] || r.forCause[place]) }

func (r *round) foreseen(place int) float64 {
	if r == nil || !r.random[place] {
		return 0
	}
	return float64(r.Chances[r.member[place]]) / oversight.Certain * float64(len(r.Firms)) / float64(r.Random)
}

func (c *campaign) logPath() string { return cmp.Or(c.Log, roster.LogBeside(c.Roster)) }

// history reads the log, and refuses a config that is no longer the one which it began with.
func (p *Plan) history(file record.File) (*history, error) {
	l, err := p.ledger(file)
	if err != nil {
		return nil, err
	}
	log, err := logbook.Open(l.logPath())
	if err != nil {
		return nil, err
	}
	h := &history{Plan: p, ledger: l, log: log, sealed: map[audit]logbook.Finding{}, recorded: map[logbook.Amendment]string{}}
	if len(log.Entries) == 0 {
		return h, nil
	}
	if err := cmp.Or(h.checkStatement(), h.checkAmendments()); err != nil {
		return nil, err
	}
	for _, entry := range log.Entries {
		if err := h.takeIn(entry); err != nil {
			return nil, err
		}
	}
	h.changes = lists.Map(h.changes, h.withSealedReason)
	return h, cmp.Or(h.checkLateAmendments(len(h.planned)-1), h.checkVoid())
}

func (h *history) checkStatement() error {
	var then, now map[string]json.RawMessage
	if json.Unmarshal([]byte(h.log.Entries[0].Statement), &then) != nil || json.Unmarshal([]byte(h.stated), &now) != nil {
		return h.log.Damaged("its statement cannot be read")
	}
	inEither := maps.Clone(now)
	maps.Copy(inEither, then)
	changed := lists.Filter(slices.Sorted(maps.Keys(inEither)), func(key string) bool { return !bytes.Equal(then[key], now[key]) })
	if changed == nil {
		return nil
	}
	return option.Errorf("%w: these have changed since the campaign began: %s. Undo that, and use an amendment. "+
		"If nothing is published yet, remove %s and begin again", ErrWrongDigest, strings.Join(changed, ", "), h.log.Path)
}

// withoutReason is what identifies an amendment.
func withoutReason(a logbook.Amendment) logbook.Amendment {
	a.Reason = ""
	return a
}

func (h *history) withSealedReason(ch change) change {
	if sealed, is := h.recorded[withoutReason(ch.Amendment)]; is && sealed != ch.Reason {
		ch.Reason = fmt.Sprintf("%s (the config now says %q)", sealed, ch.Reason)
	}
	return ch
}

func (h *history) checkAmendments() error {
	inConfig := map[logbook.Amendment]bool{}
	for _, ch := range h.changes {
		inConfig[withoutReason(ch.Amendment)] = true
	}
	for _, entry := range h.log.Entries {
		for _, a := range entry.Amendments {
			if !inConfig[withoutReason(a)] {
				return option.Errorf("the log has an amendment of %s that the config no longer has (%s %s); put it back",
					a.Period, a.Kind, cmp.Or(a.Firm, strconv.Itoa(a.Audits)))
			}
		}
	}
	return nil
}

func (ch change) departs() bool {
	return ch.Kind == logbook.Missed || ch.Kind == logbook.Extra || ch.Kind == logbook.Void
}

// checkLateAmendments refuses a change to the roster or the budget, up to round t, that the log lacks.
func (h *history) checkLateAmendments(t int) error {
	for _, ch := range h.newChanges(t) {
		if !ch.departs() {
			return param.At(option.Errorf("%s is sealed, so only missed, extra and void can be recorded for it; give a later period", ch.Period),
				"campaign", "amendments", ch.inAmendments)
		}
	}
	return nil
}

func (h *history) checkVoid() error {
	for _, ch := range h.changes {
		if ch.Kind == logbook.Void && (h.roundAt(ch.t) == nil || !h.hasResult(audit{ch.place, ch.t})) {
			return param.At(option.Errorf("%s has no finding in %s that could be void", ch.Firm, ch.Period), "campaign", "amendments", ch.inAmendments)
		}
	}
	return nil
}

// newChanges are those up to round t that the log lacks.
func (h *history) newChanges(t int) []change {
	return lists.Filter(h.changes, func(ch change) bool {
		_, recorded := h.recorded[withoutReason(ch.Amendment)]
		return ch.t <= t && !recorded
	})
}

func (h *history) takeIn(entry *logbook.Entry) error {
	h.since = append(h.since, entry)
	for _, a := range entry.Amendments {
		if (change{Amendment: a}).departs() && strings.TrimSpace(a.Reason) == "" {
			return h.log.Damaged("its amendment of %s has no reason", a.Period)
		}
		if _, again := h.recorded[withoutReason(a)]; !again {
			h.recorded[withoutReason(a)] = a.Reason
		}
	}
	for _, found := range entry.Findings {
		if err := h.takeInFinding(found); err != nil {
			return err
		}
	}
	if entry.Plan != nil {
		if err := h.takeInPlan(entry.Plan); err != nil {
			return err
		}
	}
	if entry.Draw == nil {
		return nil
	}
	if h.latest() == nil || h.latest().draw != nil {
		return h.log.Damaged("it has a draw without a plan")
	}
	r := h.latest()
	if once := entry.Draw.PublicValue; once != draws.PlainValue(h.PublicValue) || once == "" && h.PublicSource != "" && !h.PublicEachPeriod {
		return option.Errorf("%s was drawn with the public value %q, and the config has another; put that back", r.Period, once)
	}
	if entry.Plan != nil || (entry.Draw.PeriodValue != "") != h.PublicEachPeriod {
		return h.log.Damaged("its draw of %s does not follow public_each_period", r.Period)
	}
	r.draw, r.random, r.forCause = entry.Draw, h.placesOf(entry.Draw.Random), h.placesOf(entry.Draw.ForCause)
	return nil
}

func (h *history) takeInFinding(found logbook.Finding) error {
	place, known := h.byName.Find(found.Firm)
	a := audit{place, h.roundOf(found.Period)}
	_, again := h.sealed[a]
	if !known || again || h.roundAt(a.t) == nil {
		return h.log.Damaged("its finding on %s in %s is out of turn", found.Firm, found.Period)
	}
	if reported, n := h.reportAtDraw(a); reported != nil && (valueOf(found.Reported) != *reported || found.N != n) {
		return h.log.Damaged("its finding on %s in %s has another report than the draw had", found.Firm, found.Period)
	}
	h.sealed[a] = found
	return nil
}

func (h *history) takeInPlan(plan *logbook.Plan) error {
	t := h.roundOf(plan.Period)
	if t != len(h.planned) || h.latest() != nil && h.latest().draw == nil {
		return h.log.Damaged("its plan for %s is out of turn", plan.Period)
	}
	if err := h.checkLateAmendments(t); err != nil {
		return err
	}
	members := h.takingPart(t)
	count := len(members)
	if !slices.Equal(plan.Firms, h.namesOf(members)) || len(plan.Chances) != count || len(plan.N) != len(plan.Reported) ||
		plan.Reported != nil && len(plan.Reported) != count || plan.ForCause > 0 && len(plan.Priorities) != count {
		return h.log.Damaged("its plan for %s has other firms than the roster", plan.Period)
	}
	if plan.Error != nil && (t == 0 || t != h.Learning || !isPossible(plan.Error)) {
		return h.log.Damaged("its plan for %s cannot have that honest error", plan.Period)
	}
	r := &round{Plan: plan, seal: h.since[len(h.since)-1].Seal, entries: h.since, member: make(map[int]int, count)}
	for i, place := range members {
		r.member[place] = i
	}
	h.planned, h.since = append(h.planned, r), nil
	return nil
}

func (h *history) latest() *round { return h.roundAt(len(h.planned) - 1) }

// drawn returns the planned rounds, without one that waits for a public value.
func (h *history) drawn() []*round {
	return lists.Filter(h.planned, func(r *round) bool { return r.draw != nil })
}

// latestSeal is the last that was given for publishing. A draw goes by the seal of its plan.
func (h *history) latestSeal() string {
	if h.log.Entries[len(h.log.Entries)-1].Draw != nil {
		return h.latest().seal
	}
	return h.log.Seal()
}

// roundAt returns nil for a round without a plan.
func (h *history) roundAt(t int) *round {
	if t < 0 || t >= len(h.planned) {
		return nil
	}
	return h.planned[t]
}

func (c *campaign) namesOf(places []int) []string {
	return lists.Map(places, func(place int) string { return c.roster[place].Name })
}

func (c *campaign) placesOf(names []string) map[int]bool {
	places := map[int]bool{}
	for _, name := range names {
		if place, found := c.byName.Find(name); found {
			places[place] = true
		}
	}
	return places
}

// share is a value as the log has it.
func share(x float64) *float64 {
	if math.IsNaN(x) {
		return nil
	}
	return &x
}

func valueOf(share *float64) float64 { return *cmp.Or(share, new(math.NaN())) }

// reportAtDraw returns nil if the report was not in.
func (h *history) reportAtDraw(a audit) (reported *float64, n int) {
	if r := h.roundAt(a.t); r != nil && r.Reported != nil {
		if i, took := r.member[a.place]; took {
			return r.Reported[i], r.N[i]
		}
	}
	return nil, 0
}

// reportAt returns the report that was in at the draw, or else today's.
func (h *history) reportAt(a audit) (reported *float64, n int) {
	if reported, n = h.reportAtDraw(a); reported != nil {
		return reported, n
	}
	today := h.entries[a.place].record.Rounds[a.t]
	return share(today.Reported), today.N
}

// unsealed returns the results in today's file, before round until, that the log lacks.
func (h *history) unsealed(until int) (found []logbook.Finding) {
	for t := range until {
		for place, e := range h.entries {
			today := e.record.Rounds[t]
			if math.IsNaN(today.Found()) {
				continue
			}
			if _, isSealed := h.sealed[audit{place, t}]; !isSealed {
				reported, n := h.reportAt(audit{place, t})
				found = append(found, logbook.Finding{
					Period: today.Period, Firm: e.Name, Reported: reported, N: n, Reference: today.Reference, ReferenceN: today.ReferenceN,
				})
			}
		}
	}
	return found
}

// sealedAnd returns the sealed findings and some more, by period.
func (h *history) sealedAnd(more []logbook.Finding) []logbook.Finding {
	findings := slices.Concat(slices.Collect(maps.Values(h.sealed)), more)
	slices.SortFunc(findings, func(a, b logbook.Finding) int { return cmp.Compare(h.roundOf(a.Period), h.roundOf(b.Period)) })
	return findings
}

// hasResult reports whether the log or today's file has one, even if a judge has left it out as void.
func (h *history) hasResult(a audit) bool {
	_, isSealed := h.sealed[a]
	return isSealed || h.void[a] != "" || !math.IsNaN(h.entries[a.place].record.Rounds[a.t].Found())
}

// reasons are those of the audits that were missed, extra or void.
func (h *history) reasons(kind string) map[audit]string {
	reasons := map[audit]string{}
	for _, ch := range h.changes {
		if ch.Kind == kind {
			reasons[audit{ch.place, ch.t}] = ch.Reason
		}
	}
	return reasons
}

func roundOfFinding(found logbook.Finding) record.Round {
	return record.Round{
		Period: found.Period, Reported: valueOf(found.Reported), N: found.N,
		Audited: true, Reference: found.Reference, ReferenceN: found.ReferenceN,
	}
}
