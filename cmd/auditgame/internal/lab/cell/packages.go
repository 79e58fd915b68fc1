package cell

import (
	"cmp"
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/mod/module"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/shipped"
	"github.com/auditgame/auditgame/internal/lists"
)

// packageIndex resolves missing imports. It holds only what the cells' module
// can build, so unlike goimports it need not search the module cache.
type packageIndex struct{ packages []*goPackage }

// goPackage has the fields of "go list -json".
type goPackage struct {
	Name, ImportPath, Dir string
	GoFiles               []string
	Standard              bool

	exports map[string]bool
}

func newPackageIndex(listed []*goPackage) *packageIndex {
	listed = slices.DeleteFunc(listed, func(p *goPackage) bool {
		elements := strings.Split(p.ImportPath, "/")
		return p.Name == "main" || p.Name == "" || slices.Contains(elements, "internal") || elements[0] == "vendor"
	})
	slices.SortStableFunc(listed, func(a, b *goPackage) int {
		return cmp.Or(cmp.Compare(a.rank(), b.rank()), cmp.Compare(len(a.ImportPath), len(b.ImportPath)))
	})
	return &packageIndex{listed}
}

func (p *goPackage) rank() int {
	switch {
	case p.Standard:
		return 0
	case strings.HasPrefix(p.ImportPath, shipped.Module):
		return 1
	}
	return 2
}

// names returns the names under which cells can use packages with no import.
func (x *packageIndex) names() []string {
	return lists.Map(x.packages, func(p *goPackage) string { return p.Name })
}

// find returns the path of the package with that name that has the most of the
// symbols, or "" if no package has the name. With a misspelt symbol the
// compiler then names the symbol, not the package.
func (x *packageIndex) find(name string, symbols []string) string {
	candidates := lists.Filter(x.packages, func(p *goPackage) bool { return p.Name == name })
	if len(candidates) == 0 {
		return ""
	}
	return slices.MinFunc(candidates, func(a, b *goPackage) int {
		return cmp.Compare(a.missing(symbols), b.missing(symbols))
	}).ImportPath
}

func (p *goPackage) missing(symbols []string) int {
	if p.exports == nil {
		p.readExports()
	}
	return len(slices.DeleteFunc(slices.Clone(symbols), func(s string) bool { return p.exports[s] }))
}

func (p *goPackage) readExports() {
	p.exports = map[string]bool{}
	for _, name := range p.GoFiles {
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(p.Dir, name), nil, 0)
		if err != nil {
			continue // The compiler reports it, if this package is chosen.
		}
		for symbol := range file.Scope.Objects { //nolint:staticcheck // Top-level names need no type information.
			p.exports[symbol] = ast.IsExported(symbol)
		}
	}
}

var conventionalName = regexp.MustCompile(`(?:^|/)(?:go-)?(\w*)[^/]*$`)

// nameOf returns a package's name, or the conventional one for a package that
// has yet to be fetched.
func (x *packageIndex) nameOf(path string) string {
	for _, p := range x.packages {
		if p.ImportPath == path {
			return p.Name
		}
	}
	unversioned, _, _ := module.SplitPathVersion(path)
	return conventionalName.FindStringSubmatch(unversioned)[1]
}
