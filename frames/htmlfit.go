package frames

import (
	"slices"
	"strings"
	"unicode"

	"github.com/auditgame/auditgame/internal/lists"
)

// Widths are in digits.
const (
	// pageWidth is the most that a notebook's output area and an A4 page both hold.
	pageWidth = 104
	// blockWidth leaves a margin, so that the numbers of a block seldom wrap.
	blockWidth = 92
	// narrowWidth fits in any font that a page is likely to have, with no wrapping.
	narrowWidth = 76
	cellPadding = 2
	// longestPiece is the most of one word that stays on a line of a wide table.
	longestPiece = 20
)

// pieces returns the parts between which a wide table may wrap a cell.
// A number stays whole, and a ± with its error.
func (c displayColumn) pieces(cell displayCell) []string {
	switch {
	case !c.numeric:
		return textPieces(cell.text)
	case cell.se != "":
		return []string{cell.mean + " ", "±\u00a0" + cell.se}
	}
	return []string{cell.text}
}

// textPieces cuts text after spaces and underscores, and inside very long words.
func textPieces(text string) []string {
	var cut []string
	start, previous := 0, rune(0)
	for i, r := range text {
		tooLong := textWidth(text[start:i]) >= longestPiece && !unicode.IsMark(r)
		if previous == ' ' || previous == '_' || tooLong {
			cut, start = append(cut, text[start:i]), i
		}
		previous = r
	}
	return append(cut, text[start:])
}

func widestPiece(pieces []string) int {
	return slices.Max(lists.Map(pieces, func(piece string) int {
		return textWidth(strings.TrimRight(piece, " "))
	}))
}

// unwrappedWidth is what the column takes with everything on one line.
func (c displayColumn) unwrappedWidth() int {
	width := textWidth(c.name)
	for _, cell := range c.cells {
		width = max(width, textWidth(cell.text)+cell.pad)
	}
	return width + cellPadding
}

// leastWidth is what the column takes with everything wrapped.
func (c displayColumn) leastWidth() int {
	width := widestPiece(textPieces(c.name))
	for _, cell := range c.cells {
		width = max(width, widestPiece(c.pieces(cell)))
	}
	return width + cellPadding
}

// easyWidth is what the column takes with its numbers on one line.
func (c displayColumn) easyWidth() int {
	if !c.numeric {
		return max(c.leastWidth(), min(c.unwrappedWidth(), longestPiece))
	}
	return max(c.leastWidth(), displayColumn{cells: c.cells}.unwrappedWidth())
}

func totalWidth(columns []displayColumn, width func(displayColumn) int) (total int) {
	for _, c := range columns {
		total += width(c)
	}
	return total
}

// blocks splits a table that is too wide even when wrapped, as R prints one. Each
// block starts with the columns that tell the rows apart.
func blocks(columns []displayColumn) [][]displayColumn {
	if totalWidth(columns, displayColumn.leastWidth) <= pageWidth {
		return [][]displayColumn{columns}
	}
	return splitAcross(columns, displayColumn.easyWidth, blockWidth)
}

func splitAcross(columns []displayColumn, width func(displayColumn) int, room int) [][]displayColumn {
	keys, rest := rowKeys(columns)
	var all [][]displayColumn
	block := slices.Clone(keys)
	for _, c := range rest {
		if len(block) > len(keys) && totalWidth(block, width)+width(c) > room {
			all, block = append(all, block), slices.Clone(keys)
		}
		block = append(block, c)
	}
	return append(all, block)
}

// rowKeys returns the fewest leading columns that tell the rows apart, or row
// numbers if those would take over half the page.
func rowKeys(columns []displayColumn) (keys, rest []displayColumn) {
	texts := make([]string, len(columns[0].cells))
	for n, c := range columns {
		if totalWidth(columns[:n+1], displayColumn.leastWidth) > blockWidth/2 {
			break
		}
		distinct := map[string]bool{}
		for row, cell := range c.cells {
			texts[row] += cell.text + "\n"
			distinct[texts[row]] = true
		}
		if len(distinct) == len(texts) {
			return columns[:n+1], columns[n+1:]
		}
	}
	numbers := displayColumn{name: "row", numeric: true, cells: plainCells(Ints("", firstRows(len(texts))))}
	return []displayColumn{numbers}, columns
}
