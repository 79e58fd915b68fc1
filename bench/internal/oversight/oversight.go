// Package oversight is the auditor's side of a campaign over many firms: what she has seen,
// whom she audits next, and whom she lists. Simulated and real campaigns share it.
// docs/methods/campaigns.md has the method.
package oversight

import (
	"cmp"
	"slices"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine/view"
)

// Method is how audits are weighed.
type Method int

// The methods.
const (
	// Released is version 1 as it was released. Its draws and simulated trials rest on it.
	Released Method = iota
	// Corrected is version 1 for a judge, where that was wrong.
	Corrected
	Version2
)

// Rules are what a campaign's books are kept by.
type Rules struct {
	Method Method
	Terms  env.Terms
	FDR    float64
	// Tails are the degrees of freedom of the Student's t that honest errors follow, or 0 for normal ones.
	Tails float64
	// Level is a typical truth, mirrored, and Sigma the deviation of its step. LevelSD is that between
	// firms, until reports show it.
	Level, Sigma, LevelSD float64
	// Learning counts the first periods, whose audits measure honest error and are no evidence.
	Learning int
}

// DefaultFDR is the share of the listed firms that may be honest, unless another is given.
const DefaultFDR = 0.05

// Books hold what the audits of a campaign have shown.
type Books struct {
	Rules
	Firms    []allocator.Firm
	dossiers []Dossier
	periods  int // that have been played

	law    *law
	check  errorCheck
	sector sector

	// Scratch space.
	known      []allocator.Firm // the allocator's copy
	inbox      view.Inbox
	last       Draw
	order      []int
	units      []int64
	candidates []candidate
	sorted     []float64
}

// New returns books that have no firm yet.
func New(rules Rules) *Books {
	rules.FDR = cmp.Or(rules.FDR, DefaultFDR)
	b := &Books{Rules: rules, law: newLaw(rules.Tails, rules.Terms.LastingSD)}
	b.Reset()
	return b
}

// Reset empties the books, and keeps their memory.
func (b *Books) Reset() {
	b.Firms, b.dossiers, b.periods = b.Firms[:0], b.dossiers[:0], 0
	b.check = b.newErrorCheck()
	b.sector = sector{path: b.sector.path[:0], middle: b.Level, variance: b.LevelSD * b.LevelSD}
}

// Measured replaces the stated honest error, at the end of the periods of learning.
func (b *Books) Measured(extraSD, lastingSD, tails float64) {
	b.Terms.ExtraSD, b.Terms.LastingSD, b.Tails = extraSD, lastingSD, tails
	b.law, b.check = newLaw(tails, lastingSD), b.newErrorCheck()
}

func (b *Books) open(firm Entrant) {
	d := b.NewDossier(firm, b.periods)
	b.Firms = append(b.Firms, allocator.Firm{Weight: firm.Weight, Last: -1, Evidence: d.earlier})
	b.dossiers = append(b.dossiers, d)
}

func (b *Books) inherit(s Succession) {
	b.Firms[s.To].Weight = max(b.Firms[s.To].Weight, b.Firms[s.From].Weight)
	heir := &b.dossiers[s.To]
	if inherited := min(b.Firms[s.From].Evidence, mostEarlier); inherited > heir.Suspicion {
		heir.earlier, heir.Suspicion, b.Firms[s.To].Evidence = max(heir.earlier, inherited), inherited, inherited
	}
}

// record takes in an audit.
func (b *Books) record(found Finding) {
	firm, d := &b.Firms[found.Place], &b.dossiers[found.Place]
	if b.Method != Released && found.Chosen != ForCause && d.Suspicion < suspect && found.T >= b.Learning {
		s := b.scoreOf(found.Audit, d)
		s.excess += 2 * b.Terms.Epsilon // A gap is tolerated on the low side too.
		const ordinary = 1.5            // Unsuspected firms have up to about so many times the mean chance.
		b.check.witness(s, ordinary/max(found.Foreseen, ordinary), &d.testimony, b.law)
	}
	firm.Audits++
	if found.T >= firm.Last {
		firm.Last, firm.Gap = found.T, found.Gap()
	}
	if firm.Listed && b.Method == Released {
		return
	}
	b.Add(d, found)
	firm.Evidence = d.Suspicion
}

type candidate struct {
	place  int
	eValue float64
}

// list ends a period. It lists the firms that e-BH picks (Wang and Ramdas 2022): the most
// firms, k, whose e-values are all at least firms / (fdr k). A listed firm's e-value stands
// still, so it stays listed, unless the audits have put the stated error in doubt.
func (b *Books) list() {
	if b.Method != Released {
		b.check.weigh(b.dossiers)
	}
	b.candidates = b.candidates[:0]
	for place := range b.dossiers {
		firm := &b.Firms[place]
		firm.Listed = firm.Listed && !b.check.doubted
		if !firm.Listed && b.dossiers[place].most*b.FDR < 1 {
			continue
		}
		if e := b.EValue(place); e*b.FDR >= 1 {
			b.candidates = append(b.candidates, candidate{place, e})
		}
	}
	slices.SortFunc(b.candidates, func(a, b candidate) int { return cmp.Compare(a.eValue, b.eValue) })
	for i, least := range b.candidates {
		if least.eValue*b.FDR*float64(len(b.candidates)-i) < float64(len(b.Firms)) {
			continue
		}
		for _, c := range b.candidates[i:] {
			if firm, d := &b.Firms[c.place], &b.dossiers[c.place]; !firm.Listed {
				firm.Listed, d.listedAt, d.listedIn = true, c.eValue, b.periods-1
			}
		}
		return
	}
}

// EValue is the grounds for listing a firm. Unlike its Evidence it leaves out earlier findings.
func (b *Books) EValue(place int) float64 {
	if b.Firms[place].Listed {
		return b.dossiers[place].listedAt
	}
	return b.EValueOf(&b.dossiers[place], b.periods)
}

// ListedIn returns the period in which a listed firm was listed.
func (b *Books) ListedIn(place int) int { return b.dossiers[place].listedIn }

// Alike reports whether all honest firms are taken to err alike, or at least weighed quickly.
func (b *Books) Alike() bool { return b.Method != Version2 || len(b.law.kinds) == 1 }

// Dossier returns a copy of a firm's.
func (b *Books) Dossier(place int) Dossier { return b.dossiers[place] }
