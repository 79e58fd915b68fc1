package cell

import (
	"context"
	"regexp"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/assist"
)

// draftNumber is that of a cell that has not run.
const draftNumber = 1 << 30

var (
	wordAtStart = regexp.MustCompile(`^[\pL\pN_]*`)
	wordAtEnd   = regexp.MustCompile(`[\pL\pN_]*$`)
)

// Complete returns the word that ends at the cursor, which stands between before
// and after, and the names that could replace it.
func (s *Session) Complete(ctx context.Context, before, after string) (word string, found []assist.Candidate) {
	word = wordAtEnd.FindString(before)
	// With one more letter there is a name at the cursor, and it is no keyword.
	cursor, packages := s.cursor(ctx, draft{before, "X" + after})
	if cursor == nil {
		return word, nil
	}
	importable := packages.names()
	for _, spec := range s.defined.imports {
		if spec.alias != "_" && spec.alias != "." {
			importable = append(importable, spec.name(packages))
		}
	}
	return word, cursor.Complete(word, importable)
}

// Describe returns the signature and doc of the name or call at the cursor, or "".
func (s *Session) Describe(ctx context.Context, before, after string) string {
	cursor, _ := s.cursor(ctx, draft{before, after})
	if cursor == nil {
		return ""
	}
	return cursor.Describe()
}

// cursor checks the program that a draft would run. It returns nil if it cannot:
// help is optional, and running the cell reports what is wrong.
func (s *Session) cursor(ctx context.Context, typed draft) (*assist.Cursor, *packageIndex) {
	w := s.workspace
	packages, err := w.packages(ctx, s.environ())
	if err != nil {
		return nil, nil
	}
	for repaired := range typed.repairs() {
		p, err := s.draftProgram(repaired, packages)
		if err != nil {
			continue
		}
		if w.locate(ctx, s.environ(), p.imports) != nil {
			return nil, nil
		}
		cursor, _ := w.types().At(p.source, repaired.cursor(draftNumber))
		return cursor, packages
	}
	return nil, nil
}

func (s *Session) draftProgram(d draft, packages *packageIndex) (program, error) {
	parts, err := split(draftNumber, d.before+d.after)
	if err != nil {
		return program{}, err
	}
	defined, main, err := s.defined.with(draftNumber, parts)
	if err != nil {
		return program{}, err
	}
	return assemble(defined, main, packages)
}
