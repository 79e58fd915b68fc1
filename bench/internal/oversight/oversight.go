// Package oversight is the auditor's side of a campaign over many firms: what she has seen,
// whom she audits next, and whom she lists. Simulated and real campaigns share it.
package oversight

import (
	"slices"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/env"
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
	order      []int
	units      []int64
	candidates []float64
}

// New returns the books of so many firms. Call Open on each before use.
func New(firms int, terms env.Terms, fdr float64) *Books {
	return &Books{
		Firms: make([]allocator.Firm, firms), EValues: make([]float64, firms), terms: terms, fdr: fdr,
		evidence: make([]evidence, firms), earlier: make([]float64, firms),
	}
}

// Add makes room for one more firm, and returns its place.
func (b *Books) Add() int {
	b.Firms, b.evidence = append(b.Firms, allocator.Firm{}), append(b.evidence, evidence{})
	b.EValues, b.earlier = append(b.EValues, 1), append(b.earlier, 1)
	return len(b.Firms) - 1
}

// Open starts a firm's page afresh. Its earlier findings steer the allocator, and have no part in the list.
func (b *Books) Open(firm int, weight float64, earlier []Finding) {
	b.earlier[firm] = 1
	var before evidence
	for _, found := range earlier {
		b.earlier[firm] = before.add(found, &b.terms)
	}
	b.Firms[firm] = allocator.Firm{Weight: weight, Last: -1, Evidence: b.earlier[firm]}
	b.EValues[firm], b.evidence[firm] = 1, evidence{}
}

// Record takes in the audit of a firm in period t.
func (b *Books) Record(firm, t int, found Finding) {
	page := &b.Firms[firm]
	page.Audits, page.Last, page.Gap = page.Audits+1, t, found.Reported-found.Reference
	if !page.Listed {
		b.EValues[firm] = b.evidence[firm].add(found, &b.terms)
		page.Evidence = b.EValues[firm] * b.earlier[firm]
	}
}

// List ends a period. It lists the firms that e-BH picks (Wang and Ramdas 2022): the most
// firms, k, whose e-values are all at least firms / (fdr k). As a listed firm's e-value
// stands still, it stays listed, and the list is that of e-BH at every look.
func (b *Books) List() {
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
