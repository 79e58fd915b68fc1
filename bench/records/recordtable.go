package records

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/tables"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
)

// Table has a row for each round, with the columns period, reported, n, audited, reference and
// reference_n. What is not known is missing, as is the size of an exact reference.
func (h *History) Table() *frames.Frame {
	rounds := h.Rounds
	return tables.Of(
		frames.Strings("period", lists.Map(rounds, func(r Round) string { return r.Period })),
		frames.Floats("reported", lists.Map(rounds, func(r Round) float64 { return r.Reported })),
		frames.Ints("n", lists.Map(rounds, func(r Round) int { return r.N })).
			WithMissing(func(i int) bool { return rounds[i].N == 0 }),
		frames.Bools("audited", lists.Map(rounds, func(r Round) bool { return r.Audited })),
		frames.Floats("reference", lists.Map(rounds, func(r Round) float64 { return r.Reference })).
			WithMissing(func(i int) bool { return !rounds[i].Audited }),
		frames.Ints("reference_n", lists.Map(rounds, func(r Round) int { return r.ReferenceN })).
			WithMissing(func(i int) bool { return !rounds[i].Audited || rounds[i].ReferenceN == 0 }),
	).WithNotes(h.Notes...).WithNotes(h.Warnings...)
}

// Table stacks the tables of the members, behind the column firm with their names. A member
// that could not be read has no rows, and a note says why.
func (g *Groups[T]) Table() *frames.Frame {
	var parts []frames.Source
	notes := slices.Clone(g.Notes)
	for _, member := range g.List {
		table, err := frames.From(member.Data).Frame()
		if err = cmp.Or(member.Err, err); err != nil {
			notes = append(notes, fmt.Sprintf("%s has no rows here: %v", member.Name, err))
			continue
		}
		names := frames.Strings("firm", slices.Repeat([]string{member.Name}, table.Len()))
		parts = append(parts, tables.Of(append([]frames.Column{names}, table.Columns()...)...))
		if len(table.Notes()) > 0 {
			notes = append(notes, member.Name+": "+strings.Join(table.Notes(), " "))
		}
	}
	table, err := new(frames.Frame).Chain().Concat(parts...).Frame()
	if err != nil {
		return new(frames.Frame).WithNotes(err.Error())
	}
	return table.WithNotes(fewOf(notes)...)
}

// fewOf keeps the notes of thousands of firms from burying the table.
func fewOf(notes []string) []string {
	const most = 12
	if len(notes) <= most {
		return notes
	}
	return append(notes[:most], fmt.Sprintf("%d more notes are in the Err and Warnings of the members of List.", len(notes)-most))
}
