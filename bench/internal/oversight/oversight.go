// Package oversight is the auditor's side of a campaign over many firms: what she has seen,
// whom she audits next, and whom she lists. Simulated and real campaigns share it.
package oversight

import (
	"cmp"
	"slices"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
)

// Books hold what the audits of a campaign have shown.
type Books struct {
	Firms []allocator.Firm
	// EValues are the grounds of the list. Unlike a firm's Evidence they leave out earlier
	// findings, and stand still once the firm is listed.
	EValues []float64

	terms    env.Terms
	fdr      float64
	evidence []evidence
	earlier  []float64 // the e-value of the findings before the start

	// Scratch space.
	known      []allocator.Firm // the allocator's copy
	last       Draw
	order      []int
	units      []int64
	candidates []float64
}

// DefaultFDR is the share of the listed firms that may be honest, unless another is given.
const DefaultFDR = 0.05

// New returns books that have no firm yet.
func New(terms env.Terms, fdr float64) *Books {
	return &Books{terms: terms, fdr: cmp.Or(fdr, DefaultFDR)}
}

// Reset empties the books, and keeps their memory.
func (b *Books) Reset() {
	b.Firms, b.EValues, b.evidence, b.earlier = b.Firms[:0], b.EValues[:0], b.evidence[:0], b.earlier[:0]
}

func (b *Books) open(firm Entrant) {
	earlier := 1.0
	var before evidence
	for _, found := range firm.Earlier {
		earlier = before.add(found, &b.terms)
	}
	b.Firms = append(b.Firms, allocator.Firm{Weight: firm.Weight, Last: -1, Evidence: earlier})
	b.EValues, b.evidence, b.earlier = append(b.EValues, 1), append(b.evidence, evidence{}), append(b.earlier, earlier)
}

// record takes in the audit of a firm in period t.
func (b *Books) record(firm, t int, found honest.Audit) {
	page := &b.Firms[firm]
	page.Audits, page.Last, page.Gap = page.Audits+1, t, found.Gap()
	if !page.Listed {
		b.EValues[firm] = b.evidence[firm].add(found, &b.terms)
		page.Evidence = b.EValues[firm] * b.earlier[firm]
	}
}

// list ends a period. It lists the firms that e-BH picks (Wang and Ramdas 2022): the most
// firms, k, whose e-values are all at least firms / (fdr k). As a listed firm's e-value
// stands still, it stays listed, and the list is that of e-BH at every look.
func (b *Books) list() {
	b.candidates = b.candidates[:0]
	for _, e := range b.EValues {
		if e*b.fdr >= 1 {
			b.candidates = append(b.candidates, e)
		}
	}
	slices.Sort(b.candidates)
	for i, least := range b.candidates {
		if least*b.fdr*float64(len(b.candidates)-i) < float64(len(b.Firms)) {
			continue
		}
		for firm, e := range b.EValues {
			b.Firms[firm].Listed = b.Firms[firm].Listed || e >= least
		}
		return
	}
}
