package record

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/rounding"
	"github.com/auditgame/auditgame/internal/tabular"
)

// Columns is records.HistoryColumns.
type Columns struct {
	Time                []string
	Reported, Reference string
	N, ReferenceN       string
	Audited             string
}

// Needs says which columns a file must have.
type Needs int

// The needs.
const (
	ReportsAndAudits Needs = iota
	ReportsAlone           // an audit may then be marked without a reference
)

// Read reads the records that a query finds. Without Query.By they are those of one firm, which has no name.
func Read(q tabular.Query, columns Columns, needs Needs, reader option.Reader) (File, error) {
	q.Time, q.Fields, q.KeepRepeats = columns.Time, columns.fields(needs), needs == ReportsAlone
	t, err := tabular.Read(q)
	if err != nil {
		return File{}, err
	}
	h := historyTable{Table: t, reader: reader, addsUp: q.AddUp != ""}
	if needs == ReportsAlone {
		if h.marked, err = t.Marks(t.Columns[markField]); err != nil {
			return File{}, err
		}
		t.Columns = t.Columns[:markField]
	}
	var nErr, referenceNErr error
	h.n, nErr = sampleSizes(t, t.Columns[sizeField], option.N, columns.N)
	h.referenceN, referenceNErr = sampleSizes(t, t.Columns[referenceSizeField], option.ReferenceN, columns.ReferenceN)
	if h.addsUp && t.Columns[sizeField] == nil && columns.N == "" {
		return File{}, option.AddUp.Errorf("needs the size of each row; name its column with %s", option.N)
	}
	if err := cmp.Or(h.readShares(), nErr, referenceNErr, t.CheckFaults()); err != nil {
		return File{}, err
	}
	return File{
		Column: q.By, Firms: lists.Map(t.Groups, h.firm), Notes: note.Each(note.Reading, t.Notes),
		Source: Source{Inputs: t.Inputs, Assumed: t.Assumed, Places: t.Columns[reportedField].Places()},
	}, nil
}

func (c Columns) fields(needs Needs) []tabular.Field {
	fields := []tabular.Field{
		Field(option.Reported, c.Reported, tabular.Report, "reported", "reported value", "report"),
		Field(option.Reference, c.Reference, tabular.Reference, "reference", "reference value"),
		unlessNumber(c.N, Field(option.N, c.N, tabular.Count, "n", "sample size")),
		unlessNumber(c.ReferenceN, OptionalField(option.ReferenceN, c.ReferenceN, "reference n", "audit n")),
	}
	if needs == ReportsAlone {
		fields[referenceField].Optional = c.Reference == ""
		fields[sizeField].Optional = fields[sizeField].Optional || c.N == ""
		fields = append(fields, OptionalField(option.Audited, c.Audited, "audited"))
	}
	return fields
}

// Field asks for the column that the user named, or else for one of the usual names.
func Field(namedBy option.Option, name string, holds tabular.Content, usual ...string) tabular.Field {
	f := tabular.Field{Option: namedBy, Names: usual, Holds: holds}
	if usual != nil {
		f.Part = usual[0]
	}
	if name != "" {
		f.Names = []string{name}
	}
	return f
}

// OptionalField is a field of counts that may be absent, unless the user named it.
func OptionalField(namedBy option.Option, name string, usual ...string) tabular.Field {
	f := Field(namedBy, name, tabular.Count, usual...)
	f.Optional = name == ""
	return f
}

// historyTable holds the columns of all the histories in a table.
type historyTable struct {
	reader option.Reader
	addsUp bool
	marked []bool // as audited; nil without such a column
	*tabular.Table
	reported, reference []float64
	n, referenceN       []float64
}

// The fields of a history, in the order of the table's columns.
const (
	reportedField = iota
	referenceField
	sizeField
	referenceSizeField
	markField
)

func (h *historyTable) blankPeriods(g *tabular.Group) (periods []string) {
	for i := g.From; i < g.To; i++ {
		if math.IsNaN(h.reference[i]) && math.IsNaN(h.reported[i]) && h.fault(i) == nil {
			periods = append(periods, h.Periods[i].Label)
		}
	}
	return periods
}

// unlessNumber asks for no column if name is the size itself.
func unlessNumber(name string, f tabular.Field) tabular.Field {
	if _, err := strconv.Atoi(name); err == nil {
		return tabular.Field{Optional: true}
	}
	return f
}

func (h *historyTable) readShares() (err error) {
	if h.Columns[referenceField] == nil {
		h.reference = slices.Repeat([]float64{math.NaN()}, len(h.Periods))
		h.reported, err = h.Reports(tabular.Sized{Column: h.Columns[reportedField], Sizes: h.n})
		return err
	}
	referenceSizes := slices.Clone(h.referenceN)
	for i, n := range h.n {
		referenceSizes[i] = cmp.Or(referenceSizes[i], n)
	}
	h.reported, h.reference, err = h.Pair(
		tabular.Sized{Column: h.Columns[reportedField], Sizes: h.n},
		tabular.Sized{Column: h.Columns[referenceField], Sizes: referenceSizes})
	return err
}

func (h *historyTable) fault(row int) (first error) {
	for _, c := range h.Columns {
		first = cmp.Or(first, c.Fault(row))
	}
	return first
}

func (h *historyTable) round(row int) Round {
	r := Round{Period: h.Periods[row].Label, Reported: h.reported[row], N: wholeSize(h.n[row])}
	if !math.IsNaN(h.reference[row]) || h.Columns[referenceField].Fault(row) != nil {
		r.Audited, r.Reference, r.ReferenceN = true, h.reference[row], wholeSize(h.referenceN[row])
	}
	if r.Audited && h.Columns[referenceSizeField].Fault(row) != nil {
		r.Reference = math.NaN() // To take it as exact could wrong the firm.
	}
	if !r.Audited && h.marked != nil && h.marked[row] {
		r.Audited, r.Reference = true, math.NaN()
	}
	if fault := h.fault(row); fault != nil {
		r.Fault = option.Words(fault, h.reader)
	}
	return r
}

func wholeSize(n float64) int { return int(math.Round(n)) }

// sampleSizes gives 0 for an absent column or an empty cell.
func sampleSizes(t *tabular.Table, c *tabular.Column, namedBy option.Option, name string) ([]float64, error) {
	none := make([]float64, len(t.Periods))
	if c == nil {
		fixed, _ := strconv.Atoi(name)
		if fixed < 0 {
			return none, option.Errorf("a sample size cannot be %d", fixed)
		}
		return slices.Repeat([]float64{float64(fixed)}, len(t.Periods)), nil
	}
	if t.IsMoney(c) {
		return none, t.Errorf(tabular.Cell{Column: c.Name},
			"an amount of money is no sample size; give the number of items that were examined, as in %s",
			namedBy.Is("1000"))
	}
	sizes, err := t.Counts(c)
	if err != nil {
		return none, err
	}
	// Small sizes with decimals are more likely thousands than effective sizes.
	const smallestEffective = 30
	effective := lists.Median(lists.Filter(sizes, func(n float64) bool { return n > 0 })) >= smallestEffective
	rounded := false
	for i, n := range sizes {
		switch {
		case math.IsNaN(n):
			sizes[i] = 0
		case n == math.Trunc(n):
		case effective && n >= 1:
			rounded = true
		default:
			sizes[i] = 0
			t.Reject(c, i, "a sample size of %s is not a whole number; "+
				"give the number of items itself, not thousands or millions", rounding.Exact(n))
		}
	}
	if rounded {
		t.Assume(c, "effective sample sizes, and not as thousands")
		t.Notes = append(t.Notes, option.Textf("%q has decimals, so it was taken for effective sample sizes, and rounded. "+
			"If it is in thousands, add \"(thousands)\" to its heading.", c.Name))
	}
	return sizes, nil
}

func (h *historyTable) firm(g *tabular.Group) Firm {
	firm := Firm{Name: g.Name, Err: g.Err, Spellings: g.Spellings, SpeltIn: g.SpeltIn}
	if g.Err != nil {
		return firm
	}
	firm.Blank, firm.Rounds = h.blankPeriods(g), make([]Round, 0, g.To-g.From)
	for from, to := range h.ByPeriod(g) {
		before := len(firm.Rounds)
		for row := from; row < to; row++ {
			if r := h.round(row); r.Audited || !r.Absent() {
				firm.Rounds = append(firm.Rounds, r)
			}
		}
		if parts := firm.Rounds[before:]; h.addsUp && len(parts) > 1 {
			firm.Rounds = append(firm.Rounds[:before], addedUp(parts))
		}
	}
	if len(firm.Rounds) == 0 {
		firm.Rounds, firm.Err = nil, h.Errorf(h.Columns[reportedField].Cells[g.From],
			"no period has a report or a reference%s", CheckAdvice(g, option.Reported))
		return firm
	}
	exact := firm.Periods(func(r Round) bool { return r.Compared() && r.ReferenceN == 0 && h.Columns[referenceSizeField] != nil })
	firm.Unplaced = len(lists.Filter(g.SetAside, func(f tabular.Fault) bool { return f.Audited }))
	firm.Notes = slices.Concat(SetAside(h.Table, g), note.Blank.In(firm.Blank), note.TakenAsExact.In(exact))
	return firm
}

// CheckAdvice says what to check if a series is empty. One of many may just be so.
func CheckAdvice(g *tabular.Group, namedBy option.Option) option.Text {
	if g.Name != "" {
		return option.Text{}
	}
	return option.Textf("; check %s and %s", namedBy, option.Where)
}

// SetAside names the group's rows and cells that could not be read.
func SetAside(t *tabular.Table, g *tabular.Group) note.List {
	faults := lists.Map(g.SetAside, func(f tabular.Fault) error { return f.Err })
	for row := g.From; row < g.To; row++ {
		for _, c := range t.Columns {
			if fault := c.Fault(row); fault != nil {
				faults = append(faults, fault)
			}
		}
	}
	return FirstSetAside(note.Each(note.SetAside, lists.Map(slices.Compact(faults), option.Cause)), 3)
}

// FirstSetAside keeps the first few notes on what was set aside, and counts the rest.
func FirstSetAside(notes note.List, most int) note.List {
	if len(notes) <= most {
		return notes
	}
	return slices.Concat(notes[:most], note.SetAside.Note().Because(option.Textf("%d more rows or cells", len(notes)-most)))
}
