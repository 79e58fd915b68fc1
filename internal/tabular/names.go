package tabular

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/suggest"
)

// deepestHeader is how many rows a header may have.
const deepestHeader = 3

var unitSuffix = regexp.MustCompile(` ?(\([^()]*\)|\[[^\[\]]*\]|%|\*+)$`)

// names are texts to be looked up as a user would type them.
type names struct {
	texts, keys []string
}

func newNames(texts []string) names {
	n := names{texts, make([]string, len(texts))}
	for i, text := range texts {
		n.keys[i] = nameKey(text)
	}
	return n
}

func nameKey(name string) string { return strings.ReplaceAll(fold(tidy(name)), "_", " ") }

// isNamed reports whether the key of a text is key, perhaps with a unit such as "(%)".
func isNamed(textKey, key string) bool {
	return textKey == key || strings.HasPrefix(textKey, key) && unitSuffix.ReplaceAllString(textKey, "") == key
}

// lookUp returns the places of name under the strictest comparison that finds
// any: exact, then loose, then without a unit. It tries whole before the layers.
func lookUp(name string, whole names, layers ...names) []int {
	key := nameKey(name)
	for _, same := range []func(names, int) bool{
		func(n names, i int) bool { return n.texts[i] == name },
		func(n names, i int) bool { return n.keys[i] == key },
		func(n names, i int) bool { return isNamed(n.keys[i], key) },
	} {
		var exact, layered []int
		for i := range whole.texts {
			if same(whole, i) {
				exact = append(exact, i)
			} else if slices.ContainsFunc(layers, func(layer names) bool { return same(layer, i) }) {
				layered = append(layered, i)
			}
		}
		if exact != nil {
			return exact
		}
		if layered != nil {
			return layered
		}
	}
	return nil
}

// position reads a name such as "#3" as an index from 0.
func position(name string) (int, bool) {
	digits, ok := strings.CutPrefix(name, "#")
	n, err := strconv.Atoi(digits)
	return n - 1, ok && err == nil && n >= 1
}

// spread returns the rows of a header at one width, with each heading repeated
// over the empty cells to its right that have a heading of their own below, as
// under a merged cell.
func spread(rows []Row) [][]string {
	width := 0
	for _, row := range rows {
		width = max(width, len(row.Cells))
	}
	layers := make([][]string, len(rows))
	for k, row := range rows {
		layers[k] = make([]string, width)
		copy(layers[k], row.Cells)
		left := 0 // The nearest column with a heading of its own.
		for c := 1; c < width; c++ {
			if layers[k][c] != "" {
				left = c
				continue
			}
			named := slices.ContainsFunc(rows[k+1:], func(below Row) bool { return below.cell(c) != "" })
			parted := slices.ContainsFunc(layers[:k], func(above []string) bool { return above[c] != above[left] })
			if named && !parted {
				layers[k][c] = layers[k][left]
			}
		}
	}
	return layers
}

// stacked joins the headings that stand over each column.
func stacked(layers [][]string) []string {
	whole := slices.Clone(layers[0])
	for k, layer := range layers[1:] {
		for c, text := range layer {
			if text != layers[k][c] {
				whole[c] = strings.TrimSpace(whole[c] + " " + text)
			}
		}
	}
	return whole
}

// missingName puts off the search for the nearest name until it is shown.
type missingName struct {
	field Field
	kind  string
	names []string
}

func (m missingName) Error() string { return m.For(option.Cell) }

func (m missingName) For(r option.Reader) string {
	names := slices.DeleteFunc(slices.Clone(m.names), func(name string) bool { return name == "" })
	remedy := "Name it with " + m.field.Option.For(r)
	if m.field.Option == option.N {
		remedy += ", or give one size for all, as in " + option.N.Is("1000").For(r)
	}
	return fmt.Sprintf("%s %s; the %ss are %s",
		unknown(m.kind, m.field.Names[0], names), remedy, m.kind, listUpTo(screenful, quoted(suggest.Ranked(m.field.Names[0], names))))
}

// screenful is how many names fit on a screen.
const screenful = 40

// Lacks reports whether an error is that a file lacks the column which an option names.
func Lacks(err error, namedBy option.Option) bool {
	missing, found := errors.AsType[missingName](err)
	return found && missing.field.Option == namedBy
}

// unknown offers the nearest name only if it is near: a file's names are the
// user's own, and the wanted one may well be absent.
func unknown(kind, name string, known []string) string {
	nearest, wanted := fold(suggest.Nearest(name, known)), fold(name)
	near := len(nearest) < 200 &&
		(strings.Contains(nearest, wanted) || 3*levenshtein.ComputeDistance(nearest, wanted) <= len(wanted)+1)
	if near {
		return suggest.Unknown(kind, name, known).Error()
	}
	return fmt.Sprintf("there is no %s %q.", kind, name)
}
