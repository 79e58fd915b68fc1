package tabular

import (
	"cmp"
	"slices"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/number"
	"github.com/auditgame/auditgame/internal/option"
)

var decimalNames = []string{"point", "comma"}

func markNamed(name string) byte { return map[string]byte{"point": '.', "comma": ','}[name] }

// doubtful is a column with numbers such as 1.250, and what its file shows of their mark.
type doubtful struct {
	numbers []number.Number
	// elsewhere returns the marks that the file's columns prove.
	elsewhere func() []byte
	separator byte
	counts    bool
}

// settle returns the decimal mark, which is 0 if the doubtful marks all group thousands.
// It is the one that the column proves, else the file, else the one that goes with the
// separator. A count has no decimals as a rule, so such a mark leaves it unsettled.
func (d doubtful) settle() (mark byte, proven, settled bool) {
	if own := marksIn(d.numbers, nil); own != nil {
		return own[0], true, len(own) == 1
	}
	marks := d.elsewhere()
	proven = len(marks) > 0
	if !proven {
		marks = map[byte][]byte{',': {'.'}, ';': {','}}[cmp.Or(d.separator, ',')]
	}
	doubts := doubtsIn(d.numbers)
	switch {
	case d.counts:
		return 0, proven, len(doubts) == 1 && !slices.Contains(marks, doubts[0])
	case marks == nil:
		return '.', false, true
	}
	return marks[0], proven, len(marks) == 1
}

// marksIn adds to marks the decimal marks that the spellings prove.
func marksIn(numbers []number.Number, marks []byte) []byte {
	for _, n := range numbers {
		if n.Mark != 0 && !slices.Contains(marks, n.Mark) {
			marks = append(marks, n.Mark)
		}
	}
	return marks
}

func doubtsIn(numbers []number.Number) (doubts []byte) {
	for _, n := range numbers {
		if n.Doubt != 0 && !slices.Contains(doubts, n.Doubt) {
			doubts = append(doubts, n.Doubt)
		}
	}
	return doubts
}

func inDoubt(n number.Number) bool    { return n.Doubt != 0 }
func provesMark(n number.Number) bool { return n.Mark != 0 }

// decimalMark settles whether a count such as 1.250 is in the thousands.
func (t *Table) decimalMark(p *part) (byte, error) {
	if t.query.Decimal != "" || p.first(inDoubt) < 0 {
		return markNamed(t.query.Decimal), nil
	}
	elsewhere := func() []byte { return t.marksOf(p.file) }
	settle := func() (byte, bool) {
		mark, _, settled := doubtful{p.own(), elsewhere, p.file.grid.separator, true}.settle()
		return mark, settled || p.first(inDoubt) < 0
	}
	for _, odd := range []byte{'.', ','} {
		if _, settled := settle(); !settled {
			p.rows = slices.Clone(p.rows)
			t.setAsideStrays(p, func(n number.Number) bool { return n.Doubt == odd }, "could have decimals or be in the thousands")
		}
	}
	if mark, settled := settle(); settled {
		return mark, nil
	}
	first := p.first(inDoubt)
	n, cell := p.numbers[first], p.Cells[first]
	return 0, t.Errorf(cell, "%s could be %v or %v; name the decimal mark with %s or %s",
		cell.Text, n.Value(0), n.Value(n.Doubt), option.Decimal.Is("point"), option.Decimal.Is("comma"))
}

func (p part) own() []number.Number {
	return lists.Map(p.rows, func(row int) number.Number { return p.numbers[row] })
}

// marksOf returns the decimal marks that a file proves, but for one that few cells have.
func (t *Table) marksOf(f *file) (marks []byte) {
	users := map[byte][]*Group{}
	for _, c := range t.present() {
		for _, p := range lists.Filter(t.parts(c), func(p part) bool { return p.file == f }) {
			for _, row := range p.where(provesMark) {
				users[p.numbers[row].Mark] = append(users[p.numbers[row].Mark], t.groupOf(row))
			}
		}
	}
	for _, mark := range []byte{'.', ','} {
		if users[mark] != nil && !t.few(users[mark], len(f.rows)) {
			marks = append(marks, mark)
		}
	}
	return marks
}
