package notebooks_test

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/notebooks"
)

func TestAnErrorInACellNamesTheField(t *testing.T) {
	firms := notebooks.Must(records.ReadHistoryBy(records.File{Path: "data/panel.csv"}, records.HistoryColumns{}, "firm"))
	_, err := records.AuditPanel(t.Context(), firms, records.PanelOptions{FDR: 2})
	fault, ok := errors.AsType[*records.OptionError](err)
	if !ok || fault.Field != "PanelOptions.FDR" || !strings.HasPrefix(err.Error(), "PanelOptions.FDR must be") {
		t.Errorf("got %v", err)
	}
}

func TestNoMessageOfTheLibrarySpellsOutAFlag(t *testing.T) {
	flag := regexp.MustCompile("[\"` (]--[a-z]")
	check := func(path string, _ fs.DirEntry, err error) error {
		isSource := strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go")
		if err != nil || !isSource || filepath.Base(filepath.Dir(path)) == "option" {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			if text, ok := node.(*ast.BasicLit); ok && flag.MatchString(text.Value) {
				t.Errorf("%s has %s; name the option through package option", path, text.Value)
			}
		}
		return nil
	}
	for _, folder := range []string{"../bench", "../frames", "../internal"} {
		if err := filepath.WalkDir(folder, check); err != nil {
			t.Fatal(err)
		}
	}
}
