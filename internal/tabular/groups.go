package tabular

import (
	"cmp"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// formGroups puts each selected row in the group of its value in the column
// Query.By. Names that look the same are one group. So are those that differ only in
// letter case or spacing, unless each has a record of its own.
func (t *Table) formGroups() {
	byName := map[string]*Group{}
	members := map[*Group][]*selected{}
	for _, f := range t.files {
		for _, row := range f.rows {
			name := row.cell(f.header.by)
			if byName[name] == nil {
				byName[name] = &Group{Name: name, Spellings: []string{name}}
				t.Groups = append(t.Groups, byName[name])
			}
			row.group = byName[name]
			members[row.group] = append(members[row.group], row)
		}
	}
	t.mergeSpellings(members)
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

// mergeSpellings names each group by its commonest spelling, so the order of the rows has no say.
func (t *Table) mergeSpellings(members map[*Group][]*selected) {
	slices.SortFunc(t.Groups, func(a, b *Group) int {
		return cmp.Or(cmp.Compare(len(members[b]), len(members[a])),
			cmp.Compare(len(a.Name), len(b.Name)), strings.Compare(a.Name, b.Name))
	})
	byKey := map[string][]*Group{}
	var merged []string
	t.Groups = slices.DeleteFunc(t.Groups, func(g *Group) bool {
		key := NameKey(g.Name)
		i := slices.IndexFunc(byKey[key], func(other *Group) bool {
			return visible(other.Name) == visible(g.Name) || !twoRecords(members[other], members[g])
		})
		if i < 0 {
			byKey[key] = append(byKey[key], g)
			return false
		}
		into := byKey[key][i]
		for _, row := range members[g] {
			row.group = into
		}
		members[into], into.Spellings = append(members[into], members[g]...), append(into.Spellings, g.Name)
		into.SpeltIn = map[string]string{}
		merged = append(merged, BothNames(g.Name, "for", into.Name))
		return true
	})
	if merged != nil {
		t.notef(nil, "Took %s.", List(merged))
	}
}

// twoRecords reports whether two spellings both have rows for the same file, period and labels.
// One such row is a slip, unless it is all that the first has.
func twoRecords(a, b []*selected) bool {
	type place struct {
		file *file
		key  string
	}
	placeOf := func(row *selected) place {
		h := row.file.header
		parts := append(row.file.timeParts(row.Row, nil), row.part)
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
	shared := len(lists.Filter(b, func(row *selected) bool { return taken[placeOf(row)] }))
	return shared > 1 || shared == len(a)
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
	t.noteTwins()
	for _, g := range t.Groups {
		if NamesASum(g.Name) {
			t.notef(nil, "%q was read like any other name. If it sums up the rest, leave it out with %s.",
				g.Name, option.Where.Is(t.query.By+"!="+g.Name))
		}
	}
}
