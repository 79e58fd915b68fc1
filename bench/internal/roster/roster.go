// Package roster reads the table of a campaign's firms.
package roster

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/tabular"
)

// Firm is a row of a roster.
type Firm struct {
	Name string
	Key  string // the same for every spelling of the name
	// Weight, EarlierGap and EarlierAudits steer an allocator.
	Weight, EarlierGap, EarlierAudits float64
}

// MostEarlierAudits is the most that a roster may give a firm.
const MostEarlierAudits = 1000

// Named returns a firm of which only the name is known.
func Named(name string) *Firm {
	return &Firm{Name: strings.TrimSpace(name), Key: tabular.NameKey(name), Weight: 1}
}

// ByKey is the order of the draws.
func ByKey(a, b *Firm) int { return strings.Compare(a.Key, b.Key) }

// Read returns the firms in an order that no order of the rows changes.
func Read(path string) ([]*Firm, error) {
	// A frame would read a name such as 1.10 as a number.
	whole, err := tabular.ReadWhole(path, tabular.WholeOptions{})
	if err != nil {
		return nil, option.Errorf("the roster: %w", err)
	}
	names := slices.IndexFunc(whole.Names, func(t tabular.Token) bool { return isHeading(t.Text, "firm") })
	if names < 0 || len(whole.Columns[names]) == 0 {
		return nil, option.Errorf("the roster %s needs a column named firm, with a row for each", path)
	}
	roster := lists.Map(whole.Columns[names], func(t tabular.Token) *Firm { return Named(t.Text) })
	if err := cmp.Or(readNumbers(path, roster), check(roster)); err != nil {
		return nil, option.Errorf("the roster %s: %w", path, err)
	}
	slices.SortFunc(roster, ByKey)
	return roster, nil
}

func isHeading(text, name string) bool {
	return strings.NewReplacer(" ", "_", "-", "_").Replace(strings.ToLower(strings.TrimSpace(text))) == name
}

func readNumbers(path string, roster []*Firm) error {
	table, err := frames.ReadFile(path)
	if err != nil {
		return err
	}
	for _, column := range []struct {
		name        string
		least, most float64
		set         func(firm *Firm, value float64)
	}{
		{"weight", 1e-15, 1e15, func(firm *Firm, value float64) { firm.Weight = value }},
		{"earlier_gap", -1, 1, func(firm *Firm, value float64) { firm.EarlierGap, firm.EarlierAudits = value, 1 }},
		{"earlier_audits", 0, MostEarlierAudits, func(firm *Firm, value float64) { firm.EarlierAudits = value }},
	} {
		c := slices.IndexFunc(table.Names(), func(name string) bool { return isHeading(name, column.name) })
		if c < 0 {
			continue
		}
		for row, firm := range roster {
			cell := table.Columns()[c].Value(row)
			if cell == nil || cell == "" {
				continue
			}
			value, err := strconv.ParseFloat(fmt.Sprint(cell), 64)
			if err != nil || !(value >= column.least && value <= column.most) {
				return option.Errorf("the %s of %q is %v; write a number from %v to %v", column.name, firm.Name, cell, column.least, column.most)
			}
			column.set(firm, value)
		}
	}
	return nil
}

func check(roster []*Firm) error {
	seen, weights := map[string]string{}, 0.0
	for row, firm := range roster {
		other, repeated := seen[firm.Key]
		switch {
		case firm.Key == "":
			return option.Errorf("row %d below the header has no firm's name", row+1)
		case repeated:
			return option.Errorf("it has one firm twice: %s", tabular.BothNames(other, " and ", firm.Name))
		case row > 1 && firm.Weight == weights && strings.Contains(firm.Key, "total"):
			return option.Errorf("the row %q is a sum of the others; remove it", firm.Name)
		}
		seen[firm.Key], weights = firm.Name, weights+firm.Weight
	}
	return nil
}
