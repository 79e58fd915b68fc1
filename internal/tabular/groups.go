package tabular

import (
	"cmp"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/option"
)

// formGroups puts each selected row in the group of its value in the column
// Query.By. Names that differ only in letter case or spacing are one group, unless
// that would give it a row twice.
func (t *Table) formGroups() {
	byName := map[string]*Group{}
	members := map[*Group][]*selected{}
	for _, f := range t.files {
		for _, row := range f.rows {
			name := row.cell(f.header.by)
			if byName[name] == nil {
				byName[name] = &Group{Name: name}
				t.Groups = append(t.Groups, byName[name])
			}
			row.group = byName[name]
			members[row.group] = append(members[row.group], row)
		}
	}
	t.mergeSpellings(members)
	for _, f := range t.files {
		for _, row := range f.rows {
			row.group.Err = cmp.Or(row.group.Err, row.fault)
		}
	}
	if blank := byName[""]; blank != nil && t.query.By != "" {
		row := members[blank][0]
		h := row.file.header
		blank.Name = "(no name)"
		t.reject(blank, row.file.at(row.Row, h.by),
			`the row has no name; fill it in or, if empty means "as above", give %s`,
			option.FillDown.Is(h.handle(h.by)))
	}
	slices.SortFunc(t.Groups, func(a, b *Group) int { return strings.Compare(a.Name, b.Name) })
}

func (t *Table) mergeSpellings(members map[*Group][]*selected) {
	byKey := map[string]*Group{}
	var merged []string
	t.Groups = slices.DeleteFunc(t.Groups, func(g *Group) bool {
		key := valueKey(g.Name)
		first := byKey[key]
		if first == nil {
			byKey[key] = g
			return false
		}
		if shareARow(members[first], members[g]) {
			return false
		}
		for _, row := range members[g] {
			row.group = first
		}
		members[first], merged = append(members[first], members[g]...), append(merged, g.Name)
		return true
	})
	if merged != nil {
		t.notef(nil, "Took %s for another spelling of an earlier name.", List(quoted(merged)))
	}
}

// shareARow reports whether a row of a has the file, period and labels of one of b.
func shareARow(a, b []*selected) bool {
	type place struct {
		file *file
		key  string
	}
	placeOf := func(row *selected) place {
		h := row.file.header
		parts := row.file.timeParts(row.Row, nil)
		if slices.ContainsFunc(h.sources, func(s source) bool { return s.labels != nil }) {
			for _, c := range h.labelColumns() {
				parts = append(parts, valueKey(row.cell(c)))
			}
		}
		return place{row.file, strings.Join(parts, "\x00")}
	}
	taken := map[place]bool{}
	for _, row := range a {
		taken[placeOf(row)] = true
	}
	return slices.ContainsFunc(b, func(row *selected) bool { return taken[placeOf(row)] })
}

// dropAsideGroups removes the groups that were only a footnote or a row of units,
// and warns of a name that may stand for all the others.
func (t *Table) dropAsideGroups() {
	if t.query.By == "" {
		return
	}
	hasRows := map[*Group]bool{}
	for _, f := range t.files {
		for _, row := range f.rows {
			if len(row.group.entries) == 0 && !row.aside && !isRemark(row.Row) && row.filled() > 1 {
				hasRows[row.group] = true
			}
		}
	}
	t.Groups = slices.DeleteFunc(t.Groups, func(g *Group) bool { return !hasRows[g] && len(g.entries) == 0 })
	for _, g := range t.Groups {
		if slices.Contains([]string{"total", "grand total", "all"}, fold(g.Name)) {
			t.notef(nil, "%q was read like any other name. If it sums up the rest, leave it out with %s.",
				g.Name, option.Where.Is(t.query.By+"!="+g.Name))
		}
	}
}
