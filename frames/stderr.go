package frames

import (
	"slices"
	"strings"
)

// seSuffix names the column that holds another's standard error.
const seSuffix = "_se"

// StdErrOf returns the column that holds the standard errors of the named one.
// That is name_se, unless it was left behind by an earlier column of that name.
func (f *Frame) StdErrOf(name string) (errs Column, ok bool) {
	means := f.answeringTo(name)
	if len(means) != 1 {
		return Column{}, false
	}
	i, ok := f.errorPosition(means[0])
	if !ok {
		return Column{}, false
	}
	return f.columns[i].named(name + seSuffix), true
}

func (f *Frame) errorPosition(mean int) (int, bool) {
	i, ok := f.index[f.columns[mean].name+seSuffix]
	return i, ok && f.columns[i].isErrorOf(f.columns[mean])
}

func (c Column) isErrorOf(mean Column) bool {
	return c.name == mean.name+seSuffix && c.numeric() && mean.numeric() && !c.unpaired
}

// withOnly is with for some of f's own columns. A standard error that loses its
// column must not attach itself to a later one of that name.
func (f *Frame) withOnly(columns []Column) (*Frame, error) {
	for i, c := range columns {
		base, isError := strings.CutSuffix(c.name, seSuffix)
		if isError && len(f.answeringTo(base)) > 0 && !slices.ContainsFunc(columns, hasName(base)) {
			columns[i].unpaired = true
		}
	}
	return f.with(columns)
}

// withFormerErrors brings back the column name, if it is a standard error that was
// dropped when its column was replaced.
func (f *Frame) withFormerErrors(name string) *Frame {
	i := slices.IndexFunc(f.columns, awaitsErrors(name))
	if i < 0 || f.has(name) {
		return f
	}
	g, _ := f.with(append(f.Columns(), f.columns[i].formerErrors.named(name))) // The name is free.
	return g
}

func awaitsErrors(name string) func(Column) bool {
	return func(c Column) bool { return c.formerErrors != nil && c.name+seSuffix == name }
}

// withAdded puts a new column at the end, or where the standard error that it
// replaces used to be.
func withAdded(columns []Column, c Column) []Column {
	i := slices.IndexFunc(columns, awaitsErrors(c.name))
	if i < 0 {
		return append(columns, c)
	}
	columns[i].formerErrors = nil
	return slices.Insert(columns, i+1, c)
}

// withErrorNames follows each name with that of its standard error, which then
// stands nowhere else in the list.
func (f *Frame) withErrorNames(names []string) (all []string) {
	follows := map[int]bool{}
	for _, name := range names {
		if errs, ok := f.StdErrOf(name); ok {
			i, _ := f.position(errs.name)
			follows[i] = true
		}
	}
	for _, name := range names {
		if i, err := f.position(name); err != nil || !follows[i] {
			all = append(all, name)
		}
		if errs, ok := f.StdErrOf(name); ok {
			all = append(all, errs.name)
		}
	}
	return all
}

// withErrorsBeside moves each standard error next to its column.
func (f *Frame) withErrorsBeside() (*Frame, error) {
	return f.selectColumns(f.withErrorNames(f.Names())...)
}

// errorsNamedAfterMeans gives StdErr(x) the name m_se where Mean(x) is named m.
func errorsNamedAfterMeans(summaries []Summary) []Summary {
	summaries = slices.Clone(summaries)
	for i, s := range summaries {
		mean := slices.IndexFunc(summaries, func(m Summary) bool { return m.column == s.column && m.suffix == "mean" })
		if mean >= 0 && s.name == StdErr(s.column).name {
			summaries[i].name = summaries[mean].name + seSuffix
		}
	}
	return summaries
}
