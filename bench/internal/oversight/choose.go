package oversight

import (
	"cmp"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/internal/lists"
)

// DefaultAllocator is that of a campaign of this version.
func DefaultAllocator(version int) allocator.Allocator {
	if version == 2 {
		return allocator.ForCause{}
	}
	return allocator.FollowUp{}
}

// choose draws at random, and then takes the audits for cause.
func (b *Books) choose(allot allocator.Allocator, p Period) (err error) {
	draw, forCause := &b.last, 0
	if p.T < b.Learning {
		p.Owed = b.toAuditAgain(p)
	} else if b.Method == Version2 && p.Reports != nil {
		forCause = AuditsForCause(allot, p.Budget)
	}
	b.inbox = view.Inbox{}
	if draw.Chances, err = b.ask(allot, p, p.Budget-forCause); err != nil {
		return err
	}
	if p.Reports != nil {
		draw.Reports = p.Reports(draw.Chances)
	}
	if b.Method == Version2 && p.Reports != nil {
		b.read(p, draw.Reports)
		b.inbox.Reports, draw.OnReports = draw.Reports, b.inbox.Read
	}
	if draw.OnReports {
		if draw.Chances, err = b.ask(allot, p, p.Budget); err != nil {
			return err
		}
	}
	if b.Method == Version2 { // A log has whole units.
		draw.Chances = lists.Map(draw.Chances, func(chance float64) float64 { return math.Floor(min(chance, 1)*Certain) / Certain })
	}
	draw.Chosen = b.draw(draw.Chosen, draw.Chances, p.Budget-forCause, p.Random)
	draw.ForCause = b.mostSurprising(draw.ForCause, p, forCause)
	for _, members := range [][]int{draw.Chosen, draw.ForCause} {
		for i, member := range members {
			members[i] = p.place(member)
		}
	}
	return nil
}

// toAuditAgain adds the members that have had one audit, since only a second tells passing error from lasting.
func (b *Books) toAuditAgain(p Period) (members []int) {
	for member := range cmp.Or(len(p.Members), len(b.Firms)) {
		if b.Firms[p.place(member)].Audits == 1 || slices.Contains(p.Owed, member) {
			members = append(members, member)
		}
	}
	return members
}

// AuditsForCause is how many of a budget's audits the allocator leaves for that. One at least is random.
func AuditsForCause(allot allocator.Allocator, budget int) int {
	if labelled, is := allot.(interface{ Unlabelled() allocator.Allocator }); is {
		allot = labelled.Unlabelled()
	}
	forCause, _ := allot.(allocator.ForCause)
	return max(min(int(math.Round(forCause.Share*float64(budget))), budget-1), 0)
}

func (b *Books) ask(allot allocator.Allocator, p Period, budget int) ([]float64, error) {
	b.known = b.known[:0]
	if p.Members == nil {
		b.known = append(b.known, b.Firms...)
	}
	for _, place := range p.Members {
		b.known = append(b.known, b.Firms[place])
	}
	if b.Method == Version2 {
		for i := range b.known {
			view.LinkInbox(&b.known[i], &b.inbox, i)
		}
	}
	chances, err := chancesOf(allot, allocator.Period{T: p.T, Budget: budget, Firms: b.known})
	if err == nil && p.Owed != nil {
		chances = favouring(p.Owed, chances)
	}
	return chances, err
}

// favouring takes each of the members halfway to a certain audit. The others pay for that, with half of their chances at most.
func favouring(members []int, chances []float64) []float64 {
	wanted, others := 0.0, 0.0
	for i, chance := range chances {
		if _, favoured := slices.BinarySearch(members, i); favoured {
			wanted += (1 - chance) / 2
		} else {
			others += chance
		}
	}
	moved, changed := min(wanted, others/2), slices.Clone(chances)
	if moved <= 0 {
		return chances
	}
	for i, chance := range chances {
		if _, favoured := slices.BinarySearch(members, i); favoured {
			changed[i] += float64((1 - chance) / 2 * (moved / wanted))
		} else {
			changed[i] -= float64(chance * (moved / others))
		}
	}
	return changed
}

// priorityOf ranks a report for an audit for cause. A listed firm, and then one without a report, comes last.
func priorityOf(report view.Filed, listed bool) int64 {
	const last = -1 << 40
	switch {
	case math.IsNaN(report.Value):
		return last
	case listed:
		return last + 1
	}
	return int64(math.Round(min(max(report.Surprise, -1e6), 1e6) * 1e3))
}

// mostSurprising appends so many members that have not been drawn. Ties go by lot, as firms can tie on purpose.
func (b *Books) mostSurprising(chosen []int, p Period, count int) []int {
	if count == 0 {
		return chosen
	}
	type claim struct {
		member   int
		priority int64
		lot      uint64
	}
	stronger := func(a, b claim) int { return cmp.Or(cmp.Compare(b.priority, a.priority), cmp.Compare(a.lot, b.lot)) }
	drawn := make([]bool, len(b.last.Reports))
	for _, member := range b.last.Chosen {
		drawn[member] = true
	}
	top := make([]claim, 0, count+1)
	for member, report := range b.last.Reports {
		c := claim{member, priorityOf(report, b.Firms[p.place(member)].Listed), p.Random.Uint64()}
		b.last.Priorities = append(b.last.Priorities, c.priority)
		if drawn[member] || len(top) == count && stronger(c, top[count-1]) > 0 {
			continue
		}
		rank, _ := slices.BinarySearchFunc(top, c, stronger)
		top = slices.Insert(top, rank, c)[:min(len(top)+1, count)]
	}
	for _, c := range top {
		chosen = append(chosen, c.member)
	}
	return chosen
}
