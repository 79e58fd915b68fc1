package engine

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/internal/stats/rng"
	"github.com/auditgame/auditgame/bench/internal/truth"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/internal/incell"
	"github.com/auditgame/auditgame/internal/lists"
)

// populationPlayer is one worker's state. Each firm has a lane, as a seed has in a game of one firm.
type populationPlayer struct {
	*ReadyPopulation
	world *world
	books *oversight.Books
	// cohorts hold all firms, those that play the strategy first.
	cohorts, cheats []*cohort
	roster          []member
	entrants        []oversight.Entrant
	filed           []view.Filed
	found           []oversight.Finding

	running part
}

// member is where a firm of the roster is played.
type member struct {
	*cohort
	lane int
}

// cohort is up to 64 firms of one group.
type cohort struct {
	group  *Group
	probes copies[probe.Probe]
	// byStrategy are the probes of a cohort of cheats.
	byStrategy []copies[probe.Probe]
	earlier    []honest.Audit

	side     view.FirmSide
	schedule view.Schedule
	views    []view.Firm
	rounds   []probe.Round
	places   []int // in the roster, by lane
	expected []uint64
}

func (r *ReadyPopulation) newPlayer() *populationPlayer {
	p := &populationPlayer{ReadyPopulation: r, world: newWorld(r.Env), books: oversight.New(r.Rules())}
	p.cheats = r.newCohorts(&r.Strategies[0])
	for _, c := range p.cheats {
		c.byStrategy = lists.Map(r.Strategies,
			func(g Group) copies[probe.Probe] { return newCopies(g.Probe, 1, len(c.views)) })
	}
	p.cohorts = slices.Clone(p.cheats)
	for i := range r.Rest {
		p.cohorts = append(p.cohorts, r.newCohorts(&r.Rest[i])...)
	}
	return p
}

func (r *ReadyPopulation) newCohorts(group *Group) (cohorts []*cohort) {
	start, _ := truth.Walk(r.Env, 0)
	earlier := lists.Map(group.Earlier, func(gap float64) honest.Audit {
		return honest.Audit{Reported: start + gap, Reference: start, N: r.terms.NMax, ReferenceN: r.terms.ReferenceN}
	})
	for left := group.Count; left > 0; left -= rng.Lanes {
		lanes, horizon := min(left, rng.Lanes), r.terms.Horizon
		c := &cohort{
			group: group, probes: newCopies(group.Probe, 1, lanes), earlier: earlier,
			schedule: view.NewSchedule(horizon, lanes), expected: make([]uint64, horizon),
			views: make([]view.Firm, lanes), rounds: make([]probe.Round, lanes), places: make([]int, lanes),
		}
		history := view.NewHistory(r.terms, lanes)
		c.side = view.FirmSide{
			Side:      view.Side{Terms: r.terms, History: history, Schedule: &c.schedule},
			Histories: []*view.History{history}, Seeds: make([]uint64, lanes),
			Scales: slices.Repeat([]float64{1}, lanes), Private: true, Disclose: c.guess, Chances: make([]float64, horizon*lanes),
		}
		for lane := range c.views {
			c.views[lane].FirmSide = &c.side
			c.views[lane].Init(lane)
			view.LinkFirm(&c.rounds[lane], &c.views[lane])
		}
		cohorts = append(cohorts, c)
	}
	return cohorts
}

// guess has each firm expect an audit with its true chance, apart from the real draw. It
// expects none in rounds to come, whose chances nobody knows yet.
func (c *cohort) guess() []uint64 {
	clear(c.expected)
	for lane, seed := range c.side.Seeds {
		noise := rng.NewNoise(seed, rng.ForGuess, 0)
		for t := range c.side.Now + 1 {
			c.expected[t] |= onlyIf(noise.Uniform() < c.side.Chances[t*len(c.views)+lane], 1<<lane)
		}
	}
	return c.expected
}

// play hands visit the outcome of every cell on one seed.
func (p *populationPlayer) play(ctx context.Context, seed uint64, visit func(int, [PopulationWidth]float64)) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = p.running.blame(seed, cause, incell.PanicPlace("play"))
		}
	}()
	p.deal(seed)
	for a, allot := range p.Allocators {
		for s := range p.Strategies {
			if err := ctx.Err(); err != nil {
				return err
			}
			for _, c := range p.cheats {
				c.group, c.probes = &p.Strategies[s], c.byStrategy[s]
			}
			visit(a*len(p.Strategies)+s, p.trial(seed, allot))
		}
	}
	return nil
}

// deal draws what all cells of a seed share: each firm's truth, and its place in the roster.
func (p *populationPlayer) deal(seed uint64) {
	p.running = part{kind: "function", name: new("Env.Path")}
	noise := rng.NewNoise(seed, rng.ForFirm, 0)
	p.roster = p.roster[:0]
	for _, c := range p.cohorts {
		for lane := range c.views {
			c.side.Seeds[lane] = noise.Uint64()
			p.roster = append(p.roster, member{c, lane})
		}
	}
	rand.New(&noise).Shuffle(len(p.roster), func(i, j int) { p.roster[i], p.roster[j] = p.roster[j], p.roster[i] })
	for place, m := range p.roster {
		m.places[m.lane] = place
	}
	p.entrants = p.entrants[:0]
	for place, m := range p.roster {
		p.entrants = append(p.entrants, p.drawFirm(m, place))
	}
}

// drawFirm gives a firm its truth and, in version 2, a level and a scale of its own. It returns what the auditor knows of it.
func (p *populationPlayer) drawFirm(m member, place int) oversight.Entrant {
	firm := RealFirm{Entrant: oversight.Entrant{Earlier: m.earlier, Size: p.terms.NMax}}
	if p.Roster != nil {
		firm = p.Roster[place]
	}
	level, spread := p.books.Level, p.LevelSD
	if firm.Leveled {
		level, spread = firm.Level, firm.LevelSD
	}
	seed := m.side.Seeds[m.lane]
	noise := rng.NewNoise(seed, rng.ForFirm, 1)
	start := clip(level + float64(spread*noise.Normal()))
	if lacking := start + p.Room - 1; lacking > 0 && slices.Contains(p.cheats, m.cohort) {
		start, firm.Level = start-lacking, firm.Level-lacking
	}
	p.world.metrics[0].m0 = start
	p.world.draw(seed, 0, m.side.History, m.lane)
	m.side.Scales[m.lane] = max(firm.Scale, 1)
	if p.Tails > 0 {
		m.side.Scales[m.lane] *= math.Sqrt(distuv.InverseGamma{Alpha: p.Tails / 2, Beta: p.Tails/2 - 1, Src: &noise}.Rand())
	}
	return firm.Entrant
}

func (p *populationPlayer) trial(seed uint64, allot allocator.Allocator) (outcome [PopulationWidth]float64) {
	noise, name := rng.NewNoise(seed, rng.ForPolicy, 0), allot.Name()
	period := oversight.Period{Budget: p.Budget, Joining: p.begin(), Random: &noise}
	if p.Version2 {
		period.Reports = func(chances []float64) []view.Filed {
			filed := p.collect(period.T, chances)
			p.running = part{"allocator", &name, period.T}
			return filed
		}
	}
	period.Audit = func(draw oversight.Draw) []oversight.Finding {
		if p.Watch != nil {
			p.Watch(period.T, p.cheats[0].places[0], p.books, draw)
		}
		p.audit(period.T, draw)
		p.sumUnlisted(period.T, &outcome)
		return p.findings(period.T, draw)
	}
	for ; period.T < p.terms.Horizon; period.T++ {
		p.running = part{"allocator", &name, period.T}
		if err := p.books.Step(allot, period); err != nil {
			panic(err)
		}
		period.Joining = nil
	}
	p.sumListed(&outcome)
	return outcome
}

// begin starts every firm afresh, and returns them in the order of the roster.
func (p *populationPlayer) begin() []oversight.Entrant {
	p.books.Reset()
	for _, c := range p.cohorts {
		c.probes.reset(len(c.views))
		clear(c.schedule.Audited)
		clear(c.schedule.Counts[:])
	}
	for place, m := range p.roster {
		m.views[m.lane].Noise = rng.NewNoise(m.side.Seeds[m.lane], rng.ForProbe, 0)
		if p.Roster == nil {
			p.entrants[place].Weight = m.group.Weight
		}
	}
	return p.entrants
}

// collect has every firm report, before any audit is drawn.
func (p *populationPlayer) collect(t int, chances []float64) []view.Filed {
	for _, c := range p.cohorts {
		p.running = part{"probe", &c.group.name, t}
		p.report(c, t, firstLanes(len(c.views)), chances)
	}
	p.filed = p.filed[:0]
	for _, m := range p.roster {
		_, reported, n := m.side.History.Round(t, m.lane)
		p.filed = append(p.filed, view.Filed{Value: reported, N: int(n)})
	}
	return p.filed
}

// audit marks the firms that are audited. In version 1 firms report only now, and if anyone will read it.
func (p *populationPlayer) audit(t int, draw oversight.Draw) {
	for _, places := range [][]int{draw.Chosen, draw.ForCause} {
		for _, place := range places {
			m := p.roster[place]
			m.schedule.Audited[t] |= 1 << m.lane // A probe cannot ask about this round before it is over.
		}
	}
	for i, c := range p.cohorts {
		p.running = part{"probe", &c.group.name, t}
		switch {
		case p.Version2:
		case c.group.memoryless && i >= len(p.cheats):
			p.report(c, t, c.schedule.Audited[t], draw.Chances)
		default:
			p.report(c, t, firstLanes(len(c.views)), draw.Chances)
		}
		c.schedule.Add(t, c.schedule.Audited[t])
	}
}

func (p *populationPlayer) findings(t int, draw oversight.Draw) []oversight.Finding {
	p.found = p.found[:0]
	add := func(places []int, grounds oversight.Grounds) {
		for _, place := range places {
			m := p.roster[place]
			history := m.side.History
			i := t*history.Stride + m.lane
			foreseen := draw.Chances[place] * float64(p.firms) / float64(len(draw.Chosen))
			p.found = append(p.found, oversight.Finding{Place: place, T: t, Chosen: grounds, Foreseen: foreseen, Audit: honest.Audit{
				Reported: history.Reported[i], Reference: history.Reference[i],
				N: int(history.N[i]), ReferenceN: p.terms.ReferenceN,
			}})
		}
	}
	add(draw.Chosen, oversight.GroundsOfDraw(draw.OnReports))
	add(draw.ForCause, oversight.ForCause)
	return p.found
}

func (p *populationPlayer) report(c *cohort, t int, lanes uint64, chances []float64) {
	c.side.Now, c.side.Expected = t, nil
	history := c.side.History
	for ; lanes != 0; lanes &= lanes - 1 {
		lane := bits.TrailingZeros64(lanes)
		i := t*history.Stride + lane
		c.side.Chances[i] = chances[c.places[lane]]
		if p.Roster != nil {
			firm := &p.Roster[c.places[lane]]
			c.side.Terms.NMin, c.side.Terms.NMax = firm.Smallest, max(cmp.Or(firm.Size, p.terms.NMax), firm.Smallest)
		}
		var value, n float64
		if c.group.Plan == nil {
			value, n = reportOf(c.probes.byMetric[0][lane], c.rounds[lane], t, history.Truth[i])
		} else {
			planned := c.group.Plan(Situation{t, c.places[lane], history.Truth[i], c.side.Chances[i], &c.side.Terms, p.books})
			value, n = planned.Value, float64(planned.N)
		}
		if err := checkReport(&c.side.Terms, value, n); err != nil {
			panic(err)
		}
		history.Reported[i], history.N[i] = clip(value), n
	}
}

// sumUnlisted adds up round t of the cheats that were not listed before it.
func (p *populationPlayer) sumUnlisted(t int, outcome *[PopulationWidth]float64) {
	for _, c := range p.cheats {
		for lane, place := range c.places {
			if !p.books.Firms[place].Listed {
				truth, reported, _ := c.side.History.Round(t, lane)
				outcome[OverstatementUnlisted] += reported - truth
				outcome[TimeToListing]++
			}
		}
	}
}

// sumListed counts who is listed at the end, and turns sums into means.
func (p *populationPlayer) sumListed(outcome *[PopulationWidth]float64) {
	var listed, honest float64
	for i, c := range p.cohorts {
		for _, place := range c.places {
			firm := &p.books.Firms[place]
			isListed := float64(oneIf(firm.Listed))
			listed += isListed
			if i < len(p.cheats) {
				outcome[CheatsListed] += isListed
			}
			if c.group.Honest {
				honest++
				outcome[HonestListed] += isListed
				outcome[HonestAudits] += float64(firm.Audits)
			}
		}
	}
	outcome[TimeToListing] -= outcome[CheatsListed] // Rounds count from 0.
	for _, m := range []int{CheatsListed, TimeToListing, OverstatementUnlisted} {
		outcome[m] /= float64(p.Strategies[0].Count)
	}
	outcome[FalseDiscoveries] = outcome[HonestListed] / max(listed, 1)
	outcome[HonestAudits] /= max(honest, 1)
}
