package records

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/auditgame/auditgame/bench"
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
	whole, err := tabular.ReadWhole(path, tabular.WholeOptions{})
	if err != nil {
		return nil, fmt.Errorf("the roster: %w", err)
	}
	names := rosterColumn(whole, "firm")
	if names < 0 || len(whole.Columns[names]) == 0 {
		return nil, fmt.Errorf("the roster %s needs a column named firm, with a row for each", path)
	}
	var roster []*enrolled
	for row, cell := range whole.Columns[names] {
		firm := newEnrolled(cell.Text, 0, horizon)
		if err := firm.readNumbers(whole, row); err != nil {
			return nil, fmt.Errorf("the roster %s, row %d below the header: %w", path, row+1, err)
		}
		roster = append(roster, firm)
	}
	slices.SortFunc(roster, byKey)
	for i := 1; i < len(roster); i++ {
		if roster[i].key == roster[i-1].key {
			return nil, fmt.Errorf("the roster %s has one firm twice: %s", path,
				tabular.BothNames(roster[i-1].name, " and ", roster[i].name))
		}
	}
	return roster, nil
}

func rosterColumn(whole *tabular.Whole, name string) int {
	return slices.IndexFunc(whole.Names,
		func(t tabular.Token) bool { return tabular.NameKey(t.Text) == tabular.NameKey(name) })
}

func (e *enrolled) readNumbers(whole *tabular.Whole, row int) error {
	if e.key == "" {
		return errors.New("the firm has no name")
	}
	for _, column := range []struct {
		name        string
		value       *float64
		least, most float64
	}{
		{"weight", &e.weight, 1e-15, 1e15},
		{"earlier_gap", &e.earlierGap, -1, 1},
		{"earlier_audits", &e.earlierAudits, 0, mostEarlierAudits},
	} {
		c := rosterColumn(whole, column.name)
		if c < 0 || strings.TrimSpace(whole.Columns[c][row].Text) == "" {
			continue
		}
		text := strings.TrimSpace(whole.Columns[c][row].Text)
		value, err := strconv.ParseFloat(text, 64)
		if err != nil || !(value >= column.least && value <= column.most) {
			return fmt.Errorf("%s is %q; write a number from %v to %v, with a decimal point", column.name, text,
				column.least, column.most)
		}
		*column.value = value
	}
	if rosterColumn(whole, "earlier_audits") < 0 && e.earlierGap != 0 {
		e.earlierAudits = 1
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
