package frames_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/auditgame/auditgame/frames"
)

// htmlRows returns the texts of the cells of each row of each table.
func htmlRows(f *frames.Frame) (tables [][][]string) {
	for node := range must(html.Parse(strings.NewReader(written(f.WriteHTML)))).Descendants() {
		last := len(tables) - 1
		switch {
		case node.Type != html.ElementNode:
		case node.Data == "table":
			tables = append(tables, nil)
		case node.Data == "tr":
			var row []string
			for cell := range node.ChildNodes() {
				text := ""
				for piece := range cell.ChildNodes() {
					text += strings.Replace(piece.Data, "wbr", "|", 1)
				}
				row = append(row, text)
			}
			tables[last] = append(tables[last], row)
		}
	}
	return tables
}

func withMeasures(f *frames.Frame, count int) *frames.Frame {
	for i := range count {
		name := fmt.Sprint("long_measure_", i)
		f = must(f.WithColumns(frames.Ints(name, []int{i, 100 + i}), frames.Floats(name+"_se", []float64{4, 4})))
	}
	return f
}

func TestAWideTableCanWrapButNotInsideANumber(t *testing.T) {
	keys := fromCSV("name\na_b\n" + strings.Repeat("x", 30) + "\n")
	wantText(t, fmt.Sprint(htmlRows(withMeasures(keys, 1))[0][1]), "[a_b 0 ± 4]")
	tables := htmlRows(withMeasures(keys, 5))
	wantText(t, fmt.Sprint(len(tables), tables[0][0][:2], tables[0][2][:2]),
		"1 [name long_|measure_|0] [xxxxxxxxxxxxxxxxxxxx|xxxxxxxxxx 100 ±\u00a04]")
}

func TestATableTooWideToWrapContinuesUnderItsKeys(t *testing.T) {
	for wantKeys, keys := range map[string]*frames.Frame{
		"[a 2]": fromCSV("k,year,other\na,1,0\na,2,0\n"),
		"[1]":   fromCSV("k,b,c,d\n" + strings.Repeat(strings.Repeat("a very_long_wordwordwordwordword,", 3)+"1\n", 2)),
	} {
		tables, n := htmlRows(withMeasures(keys, 30)), len(strings.Fields(wantKeys))
		columns := n
		for _, table := range tables {
			wantText(t, fmt.Sprint(table[2][:n]), wantKeys)
			columns += len(table[2]) - n
		}
		if want := len(keys.Names()) + 30 + 2 - n; len(tables) < 3 || columns != want {
			t.Errorf("%d blocks hold %d columns, want several with %d", len(tables), columns, want)
		}
	}
}
