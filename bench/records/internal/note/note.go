// Package note holds what goes with a verdict, as values. Words are made last, for a [Voice], and
// nothing reads them back.
package note

import (
	"slices"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// Note is one thing that a reader should know.
type Note struct {
	*Kind
	Firms, Periods []string
	Numbers        Numbers
	// Causes are what the record was found to hold: one for the note, or one for each of its first firms.
	// Like Remedy they may name options, and so stay off pages.
	Causes []option.Phrase
	Remedy option.Text
	// Text is the note as it was last worded.
	Text string
}

// Numbers go by the names that a kind's words have for them.
type Numbers = map[string]float64

// List is notes in the order of reading. Its methods that describe a note suit one that may be absent.
type List []Note

// Note returns a note of this kind.
func (k *Kind) Note() List { return List{{Kind: k}} }

// If returns a note if the condition holds.
func (k *Kind) If(condition bool) List {
	if !condition {
		return nil
	}
	return k.Note()
}

// On returns a note on these firms, if there are any.
func (k *Kind) On(firms []string) List { return k.If(len(firms) > 0).Of(firms...) }

// In returns a note on these periods, if there are any.
func (k *Kind) In(periods []string) List { return k.If(len(periods) > 0).In(periods...) }

// Each returns a note for each cause.
func Each[P option.Phrase](k *Kind, causes []P) List {
	return lists.Map(causes, func(cause P) Note { return k.Note().Because(cause)[0] })
}

func (l List) changed(change func(*Note)) List {
	l = slices.Clone(l)
	for i := range l {
		change(&l[i])
	}
	return l
}

// Of gives the firms.
func (l List) Of(firms ...string) List { return l.changed(func(n *Note) { n.Firms = firms }) }

// In gives the periods.
func (l List) In(periods ...string) List { return l.changed(func(n *Note) { n.Periods = periods }) }

// With gives the numbers.
func (l List) With(numbers Numbers) List { return l.changed(func(n *Note) { n.Numbers = numbers }) }

// Because gives the causes.
func (l List) Because(causes ...option.Phrase) List {
	return l.changed(func(n *Note) { n.Causes = causes })
}

// Remedy says what an analyst can do, in whole sentences.
func (l List) Remedy(format string, args ...any) List {
	return l.changed(func(n *Note) { n.Remedy = option.Textf(format, args...) })
}

// Only returns the notes of one kind.
func (l List) Only(k *Kind) List { return lists.Filter(l, func(n Note) bool { return n.Kind == k }) }

// Concerning returns the notes on all firms, and those on this one as if they named no other.
func (l List) Concerning(firm string) (own List) {
	for _, n := range l {
		if n.Kind == PlainWarning { // Nothing shows whom it names.
			n = Note{Kind: Withheld}
		}
		i := slices.Index(n.Firms, firm)
		switch {
		case n.Kind == Withheld && own.Only(Withheld) != nil:
		case n.Firms == nil:
			own = append(own, n)
		case i >= 0:
			own = append(own, n.on(firm))
		}
	}
	return own
}

func (n Note) on(firm string) Note {
	var periods []string
	for i := range min(len(n.Firms), len(n.Periods)) {
		if n.Firms[i] == firm {
			periods = append(periods, n.Periods[i])
		}
	}
	n.Firms, n.Periods, n.Causes = slices.Repeat([]string{firm}, max(len(periods), 1)), periods, nil
	return n
}

// Worded returns the notes with their Text.
func (l List) Worded(v Voice) List { return l.changed(func(n *Note) { n.Text = n.Words(v) }) }

// Texts is the worded view, or nil.
func (l List) Texts() (texts []string) {
	for _, n := range l {
		texts = append(texts, n.Text)
	}
	return texts
}

// Behind returns the notes of a worded view, which a user may have changed. A text that none of
// them has, or that a release stored alone, becomes a note of the other kind.
func (l List) Behind(texts []string, other *Kind) List {
	return lists.Map(texts, func(text string) Note {
		if i := slices.IndexFunc(l, func(n Note) bool { return n.Text == text }); i >= 0 {
			return l[i]
		}
		return Note{Kind: other, Text: text}
	})
}
