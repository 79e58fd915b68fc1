package tabular

import (
	"slices"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/period"
)

// headerAmong returns the index of the first record that is wide enough to name
// the columns below it, if it reads like a header. Otherwise it returns 0. In a
// sheet, rows end at their last filled cell.
func headerAmong(records []record, isSheet bool) int {
	top := records[:min(len(records), 2*headerRows)]
	need := 0
	for _, r := range top {
		if !isRemark(r.row()) {
			need = max(need, r.filled())
		}
	}
	i := slices.IndexFunc(top, func(r record) bool {
		// A column of row names may lack a heading, as pandas and R write it.
		oneUnnamed := r.filled() == need-1 && len(r.tokens) >= need && (r.filled() > 1 || r.tokens[0].Blank())
		return r.filled() > 0 && (r.filled() >= need || oneUnnamed || isSheet && 2*r.filled() > need)
	})
	if i <= 0 || i > headerRows {
		return 0
	}
	isData := func(text string) bool { return isNumber(text) && !period.Dated(text) }
	hasNumbers := slices.ContainsFunc(top[i+1:], func(r record) bool {
		return slices.ContainsFunc(r.row().Cells, isNumber)
	})
	setApart := top[i-1].filled() == 0 || isSheet
	if slices.ContainsFunc(top[i].row().Cells, isData) || !hasNumbers && !setApart {
		return 0
	}
	return i
}

// afterKeys returns the index of the first row of data, if rows such as "Unit,%" stand
// above a series in place of a header. Otherwise it returns 0.
func afterKeys(records []record) int {
	const fewestKeys = 3
	top := lists.Map(records[:min(len(records), 2*headerRows)], record.row)
	first := slices.IndexFunc(top, func(row Row) bool { return period.Dated(row.cell(0)) })
	if first < fewestKeys || top[first].filled() != 2 {
		return 0
	}
	isKey := func(row Row) bool { return len(row.Cells) == 2 && isWords(row.cell(0)) && !isNumber(row.cell(1)) }
	isData := func(row Row) bool { return row.filled() == 0 || period.Dated(row.cell(0)) && !isWords(row.cell(1)) }
	// In a file of ours, a year among texts is quoted and the texts are not.
	quotedAlike := records[0].tokens[0].Quoted == records[first].tokens[0].Quoted
	namesTime := slices.ContainsFunc(usualTimeColumns, func(set []string) bool {
		return set[0] == nameKey(top[first-1].cell(0))
	})
	if !all(top[:first], isKey) || !all(top[first:], isData) || !quotedAlike || namesTime {
		return 0
	}
	return first
}

func all[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
}

// completed gives a header the names that stand one row up, over its own empty cells.
func completed(header, above record) record {
	if isTitle(above.row()) || !isHeading(above.row()) {
		return header
	}
	header.tokens = slices.Clone(header.tokens)
	for c := range min(len(header.tokens), len(above.tokens)) {
		if header.tokens[c].Blank() {
			header.tokens[c] = above.tokens[c]
		}
	}
	return header
}
