package frames

import (
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/lists"
)

// What a page of LaTeX's article class holds, in tenths of a digit and in lines.
const (
	normalWidth, normalLines = 620, 40
	smallWidth, smallLines   = 790, 52
	// latexPadding is that of small type. normalWidth allows for the wider one of normal type.
	latexPadding = 14
	// longestLine is where the text of a cell wraps, in characters.
	longestLine = 32
)

// inWords returns the column under its heading for a journal.
func (c displayColumn) inWords() displayColumn {
	c.name = c.heading
	return c
}

// wrapped breaks text at spaces, into lines of that width where its words allow.
func wrapped(text string, width int) []string {
	words := strings.Split(text, " ")
	lines := []string{words[0]}
	for _, word := range words[1:] {
		last := &lines[len(lines)-1]
		if textWidth(*last)+1+textWidth(word) <= width {
			*last += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

func (c displayColumn) cellsWidth() (width int) {
	for _, cell := range c.cells {
		width = max(width, widestPiece(wrapped(cell.text, longestLine))+cell.pad)
	}
	return width
}

// headingLines wraps the heading to the width of the cells under it.
func (c displayColumn) headingLines() []string {
	const shortestLine = 10
	return wrapped(c.name, max(c.cellsWidth(), shortestLine))
}

func (c displayColumn) latexWidth() int {
	width := slices.Max(lists.Map(c.headingLines(), typesetWidth))
	for _, cell := range c.cells {
		for _, line := range wrapped(cell.text, longestLine) {
			width = max(width, typesetWidth(line)+10*cell.pad)
		}
	}
	return width + latexPadding
}

// typesetWidth is about what text takes in Computer Modern, in tenths of a digit.
func typesetWidth(text string) (width int) {
	for _, r := range text {
		switch {
		case strings.ContainsRune(" .,:_fijl", r):
			width += 6
		case strings.ContainsRune("rst()", r):
			width += 8
		case strings.ContainsRune("0123456789acegoz", r):
			width += 10
		case r >= 'a' && r <= 'z' && r != 'm' && r != 'w':
			width += 11
		default:
			width += 16
		}
	}
	return width
}

func needsSmallType(columns []displayColumn) bool {
	return totalWidth(columns, displayColumn.latexWidth) > normalWidth
}

// latexPages splits a table into pages, each with the blocks that stand on it. LaTeX would
// let a float run off the paper.
func latexPages(columns []displayColumn, notes []string) [][][]displayColumn {
	pages := [][][]displayColumn{nil}
	if len(columns) == 0 {
		return pages
	}
	room := normalLines
	if needsSmallType(columns) {
		room = smallLines
	}
	noteLines := 0
	for _, note := range notes {
		noteLines += 1 + typesetWidth(note)/smallWidth
	}
	room -= min(noteLines, room/2)
	across := [][]displayColumn{columns}
	if totalWidth(columns, displayColumn.latexWidth) > smallWidth {
		across = splitAcross(columns, displayColumn.latexWidth, smallWidth)
	}
	used := 0
	for _, block := range across {
		parts, heights := splitDown(block, room)
		for i, part := range parts {
			if used > 0 && used+heights[i] > room {
				pages, used = append(pages, nil), 0
			}
			pages[len(pages)-1] = append(pages[len(pages)-1], part)
			used += heights[i]
		}
	}
	return pages
}

// splitDown cuts a block into parts of at most so many lines, headings included.
func splitDown(block []displayColumn, room int) (parts [][]displayColumn, heights []int) {
	const rulesAndSpanner = 2
	top := rulesAndSpanner + slices.Max(lists.Map(block, func(c displayColumn) int { return len(c.headingLines()) }))
	start, height := 0, top
	cut := func(end int) {
		parts = append(parts, lists.Map(block, func(c displayColumn) displayColumn {
			c.cells = c.cells[start:end]
			return c
		}))
		heights = append(heights, height)
		start, height = end, top
	}
	for row := range block[0].cells {
		lines := slices.Max(lists.Map(block, func(c displayColumn) int { return len(wrapped(c.cells[row].text, longestLine)) }))
		if row > start && height+lines > room {
			cut(row)
		}
		height += lines
	}
	cut(len(block[0].cells))
	return parts, heights
}
