package assist

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"os"

	"golang.org/x/tools/go/gcexportdata"
)

// Compiled says where a package's files are.
type Compiled struct {
	Archive string // What the compiler wrote.
	Dir     string // The source, for doc comments.
}

// Packages reads types from compiled packages and docs from their source, each once.
type Packages struct {
	locate  func(path string) Compiled
	files   *token.FileSet
	loaded  map[string]*types.Package
	sources map[string]*ast.File // By the file's path.
}

// NewPackages returns a reader of the packages that locate knows by import path.
func NewPackages(locate func(path string) Compiled) *Packages {
	return &Packages{
		locate:  locate,
		files:   token.NewFileSet(),
		loaded:  map[string]*types.Package{"unsafe": types.Unsafe},
		sources: map[string]*ast.File{},
	}
}

// Import implements [types.Importer].
func (p *Packages) Import(path string) (*types.Package, error) {
	if known := p.loaded[path]; known != nil && known.Complete() {
		return known, nil
	}
	data, err := os.ReadFile(p.locate(path).Archive)
	if err != nil {
		return nil, fmt.Errorf("%s is not compiled: %w", path, err)
	}
	//nolint:staticcheck // Before Go 1.28, "go list -export" names an archive, which only this unwraps.
	exported, err := gcexportdata.NewReader(bytes.NewReader(data))
	if err != nil {
		exported = bytes.NewReader(data)
	}
	return gcexportdata.Read(exported, p.files, p.loaded, path)
}
