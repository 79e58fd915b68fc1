package cell

import (
	"cmp"
	"go/token"
	"slices"
	"strings"
)

// definitions is what earlier cells have declared. Values are never modified,
// so a cell that does not compile is undone by dropping its copy.
type definitions struct {
	imports      []importSpec
	declarations []declaration
}

type importSpec struct {
	alias, path string
	directive   string // Where the cell wrote it; empty for an import that we added.
}

// declaration is a function, a method, one type or variable specification, or a
// whole constant group, whose members depend on their order.
type declaration struct {
	kind     token.Token // FUNC, TYPE, VAR or CONST.
	text     string
	names    []name
	receiver string

	cell, line, lastLine int
}

// name is an identifier at text[start:end]. A method's key is Type~Method, as
// %ls and %rm spell it.
type name struct {
	key        string
	start, end int
}

// with returns the definitions after a cell, and the cell's main function.
func (d definitions) with(number int, p parts) (next definitions, main string, err error) {
	added, main, err := parse(number, p.declarations)
	if err != nil {
		return d, "", err
	}
	main += "\n" + p.main // With both, the compiler says that main is declared twice.
	if strings.TrimSpace(main) == "" {
		main = "func main() {}"
	}
	redefined, noLongerType := map[string]bool{}, map[string]bool{}
	for _, decl := range added.declarations {
		for _, n := range decl.names {
			redefined[n.key], noLongerType[n.key] = true, decl.kind != token.TYPE
		}
	}
	next = d.without(redefined, noLongerType)
	next.declarations = append(next.declarations, added.declarations...)
	next.imports = slices.Concat(d.imports, added.imports)
	return next, main, nil
}

// without drops the declarations of the keys, and the methods of the receivers.
func (d definitions) without(keys, receivers map[string]bool) definitions {
	rest := definitions{imports: d.imports}
	for _, old := range d.declarations {
		left := old.without(keys)
		if len(left.names) > 0 && !receivers[old.receiver] {
			rest.declarations = append(rest.declarations, left)
		}
	}
	return rest
}

// without turns the given names into blanks. The rest of a group keeps its
// values and its columns.
func (d declaration) without(keys map[string]bool) declaration {
	all := d.names
	d.names = nil
	for _, n := range all {
		if keys[n.key] {
			d.text = n.replace(d.text, "_")
		} else {
			d.names = append(d.names, n)
		}
	}
	return d
}

// replace writes another identifier, which is no longer, in the name's place.
func (n name) replace(text, identifier string) string {
	if n.end == n.start {
		return text
	}
	return text[:n.start] + identifier + strings.Repeat(" ", n.end-n.start-len(identifier)) + text[n.end:]
}

// source writes the declarations in the order of their names, which is the order
// in which GoNB initialises variables and calls init_ functions.
func (d definitions) source() string {
	sorted := slices.SortedStableFunc(slices.Values(d.declarations), func(a, b declaration) int {
		return cmp.Compare(a.names[0].label(), b.names[0].label())
	})
	var source strings.Builder
	for _, decl := range sorted {
		first := decl.names[0]
		if decl.kind == token.FUNC && decl.receiver == "" && strings.HasPrefix(first.key, "init_") {
			decl.text = first.replace(decl.text, "init")
		}
		source.WriteString(decl.text + "\n")
	}
	return source.String()
}

// label is the key as a user sees it.
func (n name) label() string {
	if n.end == n.start {
		return "_"
	}
	return n.key
}
