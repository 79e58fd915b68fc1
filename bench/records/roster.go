package records

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/tabular"
)

// enrolled is a firm on a campaign's roster.
type enrolled struct {
	name string
	key  string // the same for every spelling of the name
	// weight, earlierGap and earlierAudits steer an allocator.
	weight, earlierGap, earlierAudits float64
	// It takes part from round from, up to but not including round until.
	from, until int
}

const mostEarlierAudits = 1000

func newEnrolled(name string, from, until int) *enrolled {
	return &enrolled{name: strings.TrimSpace(name), key: tabular.NameKey(name), weight: 1, from: from, until: until}
}

func (e *enrolled) takesPart(t int) bool { return t >= e.from && t < e.until }

func byKey(a, b *enrolled) int { return strings.Compare(a.key, b.key) }

// readRoster returns the firms in an order that no order of the rows changes.
func readRoster(path string, horizon int) ([]*enrolled, error) {
	// A frame would read a name such as 1.10 as a number.
	whole, err := tabular.ReadWhole(path, tabular.WholeOptions{})
	if err != nil {
		return nil, fmt.Errorf("the roster: %w", err)
	}
	names := slices.IndexFunc(whole.Names, func(t tabular.Token) bool { return isHeading(t.Text, "firm") })
	if names < 0 || len(whole.Columns[names]) == 0 {
		return nil, fmt.Errorf("the roster %s needs a column named firm, with a row for each", path)
	}
	roster := lists.Map(whole.Columns[names], func(t tabular.Token) *enrolled { return newEnrolled(t.Text, 0, horizon) })
	if err := cmp.Or(readRosterNumbers(path, roster), checkRoster(roster)); err != nil {
		return nil, fmt.Errorf("the roster %s: %w", path, err)
	}
	slices.SortFunc(roster, byKey)
	return roster, nil
}

func isHeading(text, name string) bool {
	return strings.NewReplacer(" ", "_", "-", "_").Replace(strings.ToLower(strings.TrimSpace(text))) == name
}

func readRosterNumbers(path string, roster []*enrolled) error {
	table, err := frames.ReadFile(path)
	if err != nil {
		return err
	}
	for _, column := range []struct {
		name        string
		least, most float64
		set         func(firm *enrolled, value float64)
	}{
		{"weight", 1e-15, 1e15, func(firm *enrolled, value float64) { firm.weight = value }},
		{"earlier_gap", -1, 1, func(firm *enrolled, value float64) { firm.earlierGap, firm.earlierAudits = value, 1 }},
		{"earlier_audits", 0, mostEarlierAudits, func(firm *enrolled, value float64) { firm.earlierAudits = value }},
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
				return fmt.Errorf("the %s of %q is %v; write a number from %v to %v", column.name, firm.name, cell, column.least, column.most)
			}
			column.set(firm, value)
		}
	}
	return nil
}

func checkRoster(roster []*enrolled) error {
	seen, weights := map[string]string{}, 0.0
	for row, firm := range roster {
		other, repeated := seen[firm.key]
		switch {
		case firm.key == "":
			return fmt.Errorf("row %d below the header has no firm's name", row+1)
		case repeated:
			return fmt.Errorf("it has one firm twice: %s", tabular.BothNames(other, " and ", firm.name))
		case row > 1 && firm.weight == weights && strings.Contains(firm.key, "total"):
			return fmt.Errorf("the row %q is a sum of the others; remove it", firm.name)
		}
		seen[firm.key], weights = firm.name, weights+firm.weight
	}
	return nil
}

// RosterSize returns how many firms start cfg's campaign, or 0 if it has no roster.
func RosterSize(cfg bench.Config) (int, error) {
	if cfg.Campaign == nil || cfg.Campaign.Roster == "" {
		return 0, nil
	}
	roster, err := readRoster(cfg.Campaign.Roster, cfg.Env.Horizon)
	return len(roster), err
}
