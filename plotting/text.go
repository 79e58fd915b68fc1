package plotting

import (
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	mostLines   = 4
	lineSpacing = 1.15
	ellipsis    = "…"
)

// paragraph is text broken into lines. Empty text has none.
type paragraph struct {
	style text.Style
	lines []string
	// broken records that a word had to be split, or the text cut short.
	broken bool
}

// wrap breaks text at spaces, hyphens and underscores so that no line is wider
// than width, and cuts it short after mostLines.
func wrap(style text.Style, content string, width vg.Length) paragraph {
	return wrapLines(style, content, width, mostLines)
}

func wrapLines(style text.Style, content string, width vg.Length, limit int) paragraph {
	style.Rotation, style.YAlign = 0, draw.YBottom
	p := paragraph{style: style}
	for rest := []rune(strings.TrimSpace(content)); len(rest) > 0; {
		line := rest
		if i := slices.Index(rest, '\n'); i >= 0 {
			line = rest[:i]
		}
		n, clean := breakPoint(line, fitting(style, line, width))
		if len(p.lines) == limit-1 && n < len(rest) {
			p.lines, p.broken = append(p.lines, shortened(style, rest, width)), true
			break
		}
		p.lines, p.broken = append(p.lines, strings.TrimSpace(string(line[:n]))), p.broken || !clean
		for rest = rest[n:]; len(rest) > 0 && unicode.IsSpace(rest[0]); {
			rest = rest[1:]
		}
	}
	return p
}

// shortened cuts out the middle of text that is too wide for a last line. The
// end is kept, since it is often all that tells two names apart.
func shortened(style text.Style, runes []rune, width vg.Length) string {
	runes = []rune(strings.Join(strings.Fields(string(runes)), " "))
	if fitting(style, runes, width) == len(runes) {
		return string(runes)
	}
	half := (width - style.Width(ellipsis)) / 2
	head := string(runes[:fitting(style, runes, half)])
	slices.Reverse(runes)
	tail := runes[:fitting(style, runes, half)]
	slices.Reverse(tail)
	return head + ellipsis + string(tail)
}

// fitting counts the leading runes that fit in width, and at least one.
func fitting(style text.Style, runes []rune, width vg.Length) int {
	// No glyph that takes room is narrower than a tenth of the type size.
	n := min(len(runes), max(int(10*width/style.Font.Size), 1))
	if n == 0 || style.Width(string(runes[:n])) <= width {
		return n
	}
	fits := 1
	for fits+1 < n {
		if middle := (fits + n) / 2; style.Width(string(runes[:middle])) <= width {
			fits = middle
		} else {
			n = middle
		}
	}
	return fits
}

// breakPoint moves a break after n runes back to the end of a word, if any.
func breakPoint(runes []rune, n int) (at int, clean bool) {
	for i := n; i > 0; i-- {
		if i == len(runes) || runes[i] == ' ' || i > 1 && strings.ContainsRune("-_/", runes[i-1]) {
			return i, true
		}
	}
	return n, false
}

func (p paragraph) String() string { return strings.Join(p.lines, "\n") }

func (p paragraph) size() (size vg.Point) {
	for _, line := range p.lines {
		size.X = max(size.X, p.style.Width(line))
		size.Y += lineSpacing * p.style.Font.Size
	}
	return size
}

// heightWith is the paragraph's height plus a gap, or zero if it is empty.
func (p paragraph) heightWith(gap vg.Length) vg.Length {
	if len(p.lines) == 0 {
		return 0
	}
	return p.size().Y + gap
}

// draw hangs the lines from top.
func (p paragraph) draw(c draw.Canvas, top vg.Point, align text.XAlignment) {
	p.style.XAlign = align
	for _, line := range p.lines {
		c.FillText(p.style, vg.Point{X: top.X, Y: top.Y - p.style.Font.Size}, line)
		top.Y -= lineSpacing * p.style.Font.Size
	}
}

// drawUpright turns the paragraph to read upwards, centred on left.Y.
func (p paragraph) drawUpright(c draw.Canvas, left vg.Point) {
	c.Push()
	defer c.Pop()
	c.Translate(left)
	c.Rotate(quarterTurn)
	p.draw(c, vg.Point{}, draw.XCenter)
}
