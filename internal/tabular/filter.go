package tabular

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/auditgame/auditgame/internal/option"
)

// condition keeps the rows whose cell is one of values or, if negated, none.
type condition struct {
	column  string
	values  []string
	negated bool
}

func parseConditions(where []string) ([]condition, error) {
	var filter []condition
	for _, text := range where {
		column, value, ok := strings.Cut(text, "=")
		column, negated := strings.CutSuffix(column, "!")
		if column = tidy(column); !ok || column == "" {
			return nil, option.Where.Errorf("%q should read COLUMN=VALUE or COLUMN!=VALUE", text)
		}
		i := slices.IndexFunc(filter, func(c condition) bool {
			return nameKey(c.column) == nameKey(column) && c.negated == negated
		})
		if i < 0 {
			i, filter = len(filter), append(filter, condition{column: column, negated: negated})
		}
		filter[i].values = append(filter[i].values, tidy(value))
	}
	return filter, nil
}

// matcher applies one condition and remembers enough to explain a miss.
type matcher struct {
	condition
	index    int
	folded   []string
	met      []bool          // for each value
	verdicts map[string]bool // by cell text, up to rememberedValues
	seen     []string
}

const rememberedValues = 1000

func newMatcher(c condition, h *header) *matcher {
	m := &matcher{condition: c, index: h.matches(c.column)[0], verdicts: map[string]bool{}}
	m.met = make([]bool, len(c.values))
	for _, value := range c.values {
		m.folded = append(m.folded, valueKey(value))
	}
	return m
}

// valueKey also makes 2021.0, as pandas writes it, equal 2021.
func valueKey(text string) string {
	if whole, ok := strings.CutSuffix(text, ".0"); ok {
		if _, err := strconv.Atoi(whole); err == nil {
			return whole
		}
	}
	return fold(text)
}

func (m *matcher) keeps(text string) bool {
	keep, known := m.verdicts[text]
	if known {
		return keep
	}
	key := valueKey(text)
	for i, value := range m.folded {
		m.met[i] = m.met[i] || value == key
	}
	keep = slices.Contains(m.folded, key) != m.negated
	if len(m.seen) < rememberedValues {
		m.verdicts[text], m.seen = keep, append(m.seen, text)
	}
	return keep
}

// resembles reports whether text is a wanted value with something added.
func (m *matcher) resembles(text string) bool {
	const shortestDistinctive = 4
	return !m.negated && slices.ContainsFunc(m.values, func(value string) bool {
		return len(value) >= shortestDistinctive && strings.Contains(text, value)
	})
}

// explainMisses reports a wanted value that no file has. Each file has its own matchers.
func (t *Table) explainMisses(matchers [][]*matcher) error {
	for c, m := range matchers[0] {
		for i, value := range m.values {
			if slices.ContainsFunc(matchers, func(own []*matcher) bool { return own[c].met[i] }) {
				continue
			}
			f := t.files[0]
			values := option.Textf("The values are %s.", cmp.Or(List(quoted(m.seen)), "all empty"))
			return t.Errorf(f.at(f.header.Row, m.index), "%s %s",
				unknown("value", value, m.seen), option.Join(append([]option.Text{values}, t.Notes...), " "))
		}
	}
	if !slices.ContainsFunc(t.files, func(f *file) bool { return len(f.rows) > 0 }) {
		return t.Errorf(Cell{}, "no row meets all of %s at once; change or drop a %s",
			List(quoted(t.query.Where)), option.Where)
	}
	return nil
}
