// Package roster reads the table of a campaign's firms.
package roster

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/number"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/tabular"
)

// Roster is a campaign's firms, in an order that no order of the rows changes.
type Roster struct {
	Firms []*Firm
	// Notes tell what was assumed or left out.
	Notes []string
}

// Firm is a row of a roster.
type Firm struct {
	Name string
	// Key is what draws and digests go by. It is the same for every spelling of the name, unless the roster has two.
	Key string
	// Weight, EarlierGap and EarlierAudits steer an allocator.
	Weight, EarlierGap, EarlierAudits float64
	// Only version 2 reads the rest, which are 0 where they are not given: the standard error of the earlier gap,
	// the firm's truth with its standard error, its usual sample, and a factor on its honest error.
	EarlierSE, Level, LevelSE, Size, Scale float64
}

// MostEarlierAudits is the most that a roster may give a firm.
const MostEarlierAudits = 1000

// Named returns a firm of which only the name is known.
func Named(name string) *Firm {
	return &Firm{Name: strings.TrimSpace(name), Key: tabular.NameKey(name), Weight: 1}
}

// ByKey is the order of the draws.
func ByKey(a, b *Firm) int { return strings.Compare(a.Key, b.Key) }

// Read reads the roster of a campaign of either version.
func Read(path string, version int) (Roster, error) {
	// A frame would read a name such as 1.10 as a number.
	whole, err := tabular.ReadWhole(path, tabular.WholeOptions{DropEmptyRows: true})
	if err != nil {
		return Roster{}, option.Errorf("the roster: %w", err)
	}
	t := table{Whole: whole, version: version}
	names := t.column("firm", "firms", "firm_name", "name")
	if names < 0 || len(whole.Columns[names]) == 0 {
		return Roster{}, option.Errorf("the roster %s needs a column named firm, with a row for each", path)
	}
	for _, cell := range whole.Columns[names] {
		firm := Named(cell.Text) // Released digests have the key of the name as it is written.
		firm.Name = strings.TrimSpace(tabular.Unescaped(cell.Text))
		t.firms = append(t.firms, firm)
	}
	if err := cmp.Or(t.checkNames(), t.readNumbers(), t.readVersion2(), t.checkSum()); err != nil {
		return Roster{}, option.Errorf("the roster %s: %w", path, err)
	}
	t.noteUnread()
	slices.SortFunc(t.firms, ByKey)
	return Roster{t.firms, whole.Notes}, nil
}

// table is a roster while it is read.
type table struct {
	*tabular.Whole
	firms   []*Firm
	read    []int // columns
	version int
}

// column returns the first that has one of the headings, or -1.
func (t *table) column(headings ...string) int {
	plain := strings.NewReplacer(" ", "_", "-", "_")
	for _, heading := range headings {
		c := slices.IndexFunc(t.Names, func(name tabular.Token) bool { return plain.Replace(tabular.NameKey(name.Text)) == heading })
		if c >= 0 {
			t.read = append(t.read, c)
			return c
		}
	}
	return -1
}

func (t *table) notef(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}

// checkNames refuses a name that is missing or repeated, and gives twins keys of their own.
func (t *table) checkNames() error {
	var names tabular.Directory[*Firm]
	for row, firm := range t.firms {
		if firm.Key == "" {
			return option.Errorf("row %d below the header has no firm's name", row+1)
		}
		if !names.Add(firm.Name, firm) {
			other, _ := names.Find(firm.Name)
			return option.Errorf("it has one firm twice: %s", tabular.BothNames(other.Name, "and", firm.Name))
		}
	}
	for _, firm := range t.firms {
		if twins := names.Alike(firm.Name); len(twins) > 1 {
			firm.Key = fmt.Sprintf("%s %x", firm.Key, tabular.Spelling(firm.Name))
			if firm != twins[0] {
				t.notef("%s are two firms. If they are one, remove a row.", tabular.BothNames(twins[0].Name, "and", firm.Name))
			}
		}
	}
	return nil
}

func (t *table) readNumbers() error {
	weights, weightErr := t.numbers("weight", 1e-15, 1e15)
	gaps, gapErr := t.numbers("earlier_gap", -1, 1)
	audits, auditErr := t.numbers("earlier_audits", 0, MostEarlierAudits)
	if err := cmp.Or(weightErr, gapErr, auditErr); err != nil {
		return err
	}
	// Beside sizes such as 1,200, the default weight of 1 would all but spare a firm.
	typical := lists.Median(lists.Filter(weights, func(weight float64) bool { return weight > 0 }))
	farFromDefault := typical > 5 || typical < 0.2
	for row, firm := range t.firms {
		switch {
		case !math.IsNaN(weights[row]):
			firm.Weight = weights[row]
		case farFromDefault:
			return option.Errorf("%q has no weight; fill it in. If a digest is already published, write 1, as that assumed", firm.Name)
		}
		if !math.IsNaN(gaps[row]) {
			firm.EarlierGap, firm.EarlierAudits = gaps[row], 1
		}
		if !math.IsNaN(audits[row]) {
			firm.EarlierAudits = audits[row]
		}
	}
	return nil
}

func (t *table) readVersion2() error {
	if t.version != 2 {
		return nil
	}
	for _, column := range []struct {
		heading string
		most    float64
		field   func(*Firm) *float64
	}{
		{"earlier_se", 1, func(f *Firm) *float64 { return &f.EarlierSE }},
		{"level", 1, func(f *Firm) *float64 { return &f.Level }},
		{"level_se", 1, func(f *Firm) *float64 { return &f.LevelSE }},
		{"n", 1e15, func(f *Firm) *float64 { return &f.Size }},
		{"error_scale", 1000, func(f *Firm) *float64 { return &f.Scale }},
	} {
		values, err := t.numbers(column.heading, 0, column.most)
		if err != nil {
			return err
		}
		for row, firm := range t.firms {
			if !math.IsNaN(values[row]) {
				*column.field(firm) = values[row]
			}
		}
	}
	return nil
}

// numbers has NaN for an empty cell, and throughout if there is no such column.
func (t *table) numbers(heading string, least, most float64) ([]float64, error) {
	c := t.column(heading)
	if c < 0 && t.version == 2 { // To read more would change a released digest.
		c = t.column(heading + "s")
	}
	if c < 0 {
		return slices.Repeat([]float64{math.NaN()}, len(t.firms)), nil
	}
	fault := func(row int) error {
		return option.Errorf("the %s of %q is %.40s; write a number from %v to %v", heading, t.firms[row].Name,
			t.Columns[c][row].Text, least, most)
	}
	if row := slices.IndexFunc(t.Columns[c], tabular.Token.IsWords); row >= 0 {
		return nil, fault(row)
	}
	notes := t.Notes // Those on numbers are for the options of a frame.
	values, _, err := t.Numbers(c, true)
	if t.Notes = notes; err != nil {
		return nil, option.Errorf("the column %s has both decimal points and commas; write its numbers in one way", heading)
	}
	for row, cell := range t.Columns[c] {
		n, _ := number.Parse(cell.Text)
		if n.Doubt != 0 && values[row] < 1000 && slices.ContainsFunc(values, func(value float64) bool { return value > 100*values[row] }) {
			return nil, option.Errorf("the %s of %q could be %v or %v; write it with no mark, or with four decimals",
				heading, t.firms[row].Name, n.Value(0), n.Value(n.Doubt))
		}
	}
	if row := slices.IndexFunc(values, func(value float64) bool { return value < least || value > most }); row >= 0 {
		return nil, fault(row)
	}
	return values, nil
}

var totalWord = regexp.MustCompile(`\btotals?\b`)

// checkSum refuses a row of totals, which would be drawn in every period.
func (t *table) checkSum() error {
	total := 0.0
	for _, firm := range t.firms {
		total += firm.Weight
	}
	for row, firm := range t.firms {
		off := math.Abs(total/2/firm.Weight - 1)
		byName := (tabular.NamesASum(firm.Name) || totalWord.MatchString(firm.Key)) && len(t.firms) > 2 && off < 0.01
		byPlace := (row == 0 || row == len(t.firms)-1) && len(t.firms) > 3 && firm.Weight >= 100 && off < 1e-12
		switch {
		case byName || byPlace:
			return option.Errorf("the row %q is a sum of the others; remove it", firm.Name)
		case tabular.NamesASum(firm.Name) || tabular.IsRemark(firm.Name):
			t.notef("%q is taken for a firm. If it is a total or a remark, remove it.", firm.Name)
		}
	}
	return nil
}

func (t *table) noteUnread() {
	for c, name := range t.Names {
		hasNumbers := 2*len(lists.Filter(t.Columns[c], tabular.Token.IsWords)) < len(t.firms)
		if !slices.Contains(t.read, c) && hasNumbers {
			t.notef("The column %q is not read, and so steers no draw. Weights go under weight.", name.Text)
		}
	}
}

// Entrant returns the firm as a campaign's books take it, in a world whose typical truth is m0.
func (f *Firm) Entrant(terms env.Terms, m0 float64) oversight.Entrant {
	entrant := oversight.Entrant{
		Weight: f.Weight, EarlierGap: terms.Better.Signed(f.EarlierGap), EarlierSE: f.EarlierSE,
		Level: terms.Better.Mirror(f.Level), LevelSD: f.LevelSE, Size: min(int(f.Size), terms.NMax), Scale: f.Scale,
	}
	if f.EarlierSE == 0 {
		level := terms.Better.Mirror(m0)
		earlier := honest.Audit{
			Reported: level + entrant.EarlierGap, Reference: level, N: cmp.Or(entrant.Size, terms.NMax), ReferenceN: terms.ReferenceN,
		}
		entrant.Earlier = slices.Repeat([]honest.Audit{earlier}, int(f.EarlierAudits))
	}
	return entrant
}

// SmallestSample is the least that a report of the firm may rest on.
func (f *Firm) SmallestSample(terms env.Terms) int {
	return max(terms.NMin, min(int(f.Size), terms.NMax)/10)
}

// LogBeside is where a campaign with the roster at that path keeps its log, if its config has no file and names none.
func LogBeside(path string) string { return filepath.Join(filepath.Dir(path), "campaign.log") }
