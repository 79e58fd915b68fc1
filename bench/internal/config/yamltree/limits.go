package yamltree

import (
	"slices"

	"github.com/goccy/go-yaml/token"
)

// MaxBytes is the size of the largest config.
const MaxBytes = 3 << 20

const (
	maxDepth  = 32
	maxValues = 500_000 // with aliases expanded
	// The YAML library's time grows with the square of each of these.
	maxKeysInMapping = 1000
	maxOddities      = 1000 // anchors, tags, document markers and entries without a value
)

// checkShape refuses, before the parser sees them, the tokens that would make it
// recurse deeply or run long.
func checkShape(tokens token.Tokens) error {
	tokens = slices.DeleteFunc(slices.Clone(tokens), func(t *token.Token) bool { return t.Type == token.CommentType })
	if len(tokens) > 2*maxValues {
		return errorAt(tokens[2*maxValues], "a config may hold at most %d values", maxValues)
	}
	var s shape
	for i, t := range tokens {
		s.read(tokens[max(i-1, 0)], t, tokens[min(i+1, len(tokens)-1)])
		switch {
		case len(s.flows)+len(s.blocks)+s.prefixes > maxDepth:
			return errorAt(t, "a config may nest at most %d deep", maxDepth)
		case len(s.blocks) > 0 && s.blocks[len(s.blocks)-1].keys > maxKeysInMapping:
			return errorAt(t, "a mapping may have at most %d keys", maxKeysInMapping)
		case s.oddities > maxOddities:
			return errorAt(t, "a config may have at most %d anchors, tags, markers and empty entries", maxOddities)
		}
	}
	return nil
}

// shape follows the nesting of a token stream.
type shape struct {
	flows              []flow
	blocks             []block
	prefixes, oddities int
}

type (
	flow  struct{ mapping, hasValue bool }
	block struct{ column, keys int }
)

func (s *shape) read(previous, t, next *token.Token) {
	switch t.Type {
	case token.SequenceStartType, token.MappingStartType:
		s.flows = append(s.flows, flow{mapping: t.Type == token.MappingStartType})
	case token.SequenceEndType, token.MappingEndType, token.CollectEntryType:
		s.endFlowEntry(previous, t)
	case token.TagType, token.AnchorType, token.MappingKeyType:
		s.prefixes++
		s.oddities++
	case token.DocumentHeaderType, token.DocumentEndType, token.DirectiveType:
		s.oddities++
	case token.AliasType:
		s.prefixes++
	case token.SequenceEntryType:
		s.beginBlockEntry(t, t, next)
	case token.MappingValueType:
		if len(s.flows) == 0 {
			s.beginBlockEntry(previous, t, next)
			s.blocks[len(s.blocks)-1].keys++
		} else {
			s.prefixes, s.flows[len(s.flows)-1].hasValue = 0, true
		}
	}
}

func (s *shape) endFlowEntry(previous, t *token.Token) {
	if s.prefixes = 0; len(s.flows) == 0 {
		return
	}
	top := &s.flows[len(s.flows)-1]
	if previous.Type == token.MappingValueType ||
		top.mapping && !top.hasValue && previous.Type != token.MappingStartType {
		s.oddities++
	}
	if top.hasValue = false; t.Type != token.CollectEntryType {
		s.flows = s.flows[:len(s.flows)-1]
	}
}

// beginBlockEntry takes an entry's first token, its "-" or ":", and what follows.
func (s *shape) beginBlockEntry(first, mark, next *token.Token) {
	column := first.Position.Column
	for len(s.blocks) > 0 && s.blocks[len(s.blocks)-1].column > column {
		s.blocks = s.blocks[:len(s.blocks)-1]
	}
	if len(s.blocks) == 0 || s.blocks[len(s.blocks)-1].column < column {
		s.blocks = append(s.blocks, block{column: column})
	}
	s.prefixes = 0
	listUnderKey := mark.Type == token.MappingValueType && next.Type == token.SequenceEntryType &&
		next.Position.Column == column
	if next.Position.Column <= column && !listUnderKey {
		s.oddities++
	}
}

// checkExpansion refuses what aliases have made too large or too deep.
func checkExpansion(n *node) error {
	switch {
	case n.size > maxValues:
		return n.at.errorf("a config may hold at most %d values, with its aliases expanded", maxValues)
	case n.depth > maxDepth:
		return n.at.errorf("a config may nest at most %d deep, with its aliases expanded", maxDepth)
	}
	return nil
}
