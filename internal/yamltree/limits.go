package yamltree

import "github.com/goccy/go-yaml/token"

// MaxBytes is the size of the largest config.
const MaxBytes = 4 << 20

const (
	maxDepth  = 32
	maxValues = 1_000_000 // with aliases expanded
	// The YAML library's time grows with the square of a mapping's size.
	maxKeysInMapping = 1000
)

// checkShape refuses, before the parser sees them, the tokens that would make it
// recurse deeply or run long.
func checkShape(tokens token.Tokens) error {
	if len(tokens) > 2*maxValues {
		return errorAt(tokens[2*maxValues], "a config may hold at most %d values", maxValues)
	}
	type level struct{ column, keys int }
	var blocks []level
	flow, prefixes := 0, 0
	for i, t := range tokens {
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			flow++
		case token.SequenceEndType, token.MappingEndType:
			flow = max(flow-1, 0)
		case token.TagType, token.AnchorType, token.AliasType, token.MappingKeyType:
			prefixes++
		case token.CollectEntryType:
			prefixes = 0
		case token.SequenceEntryType, token.MappingValueType:
			if prefixes = 0; flow > 0 {
				break
			}
			column := t.Position.Column
			if t.Type == token.MappingValueType && i > 0 {
				column = tokens[i-1].Position.Column
			}
			for len(blocks) > 0 && blocks[len(blocks)-1].column > column {
				blocks = blocks[:len(blocks)-1]
			}
			if len(blocks) == 0 || blocks[len(blocks)-1].column < column {
				blocks = append(blocks, level{column: column})
			}
			top := &blocks[len(blocks)-1]
			if t.Type == token.MappingValueType {
				top.keys++
			}
			if top.keys > maxKeysInMapping {
				return errorAt(t, "a mapping may have at most %d keys", maxKeysInMapping)
			}
		}
		if flow+len(blocks)+prefixes > maxDepth {
			return errorAt(t, "a config may nest at most %d deep", maxDepth)
		}
	}
	return nil
}

// checkExpansion refuses what aliases have made too large or too deep.
func checkExpansion(n *node, at *token.Token) error {
	switch {
	case n.size > maxValues:
		return errorAt(at, "a config may hold at most %d values, with its aliases expanded", maxValues)
	case n.depth > maxDepth:
		return errorAt(at, "a config may nest at most %d deep, with its aliases expanded", maxDepth)
	}
	return nil
}
