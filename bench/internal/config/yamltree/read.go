// Package yamltree reads and writes the trees of package param as YAML, and
// remembers where in the file each value stood.
package yamltree

import (
	"errors"
	"fmt"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"

	"github.com/auditgame/auditgame/bench/internal/config/param"
)

// Document is a parsed file. Its scalars are strings, as typed: what one means
// depends on the setting that it is read into.
type Document struct {
	Tree any
	name string
	root *node
}

type position struct{ line, column int }

type node struct {
	at       position // of the key, for a value in a mapping
	tree     any
	children map[any]*node // by key or index
	size     int           // with aliases expanded
	depth    int
}

// Parse reads one YAML document. name is what errors call the file.
func Parse(name string, data []byte) (doc *Document, err error) {
	if len(data) > MaxBytes {
		return nil, fmt.Errorf("%s: a config may have at most %d MiB", name, MaxBytes>>20)
	}
	text, guessed, err := decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	defer func() {
		if cause := recover(); cause != nil { // The YAML library panics on some malformed input.
			doc, err = nil, fmt.Errorf("%s: is not valid YAML: %v", name, cause)
		}
	}()
	root, err := parse(text, guessed)
	if err != nil {
		return nil, fmt.Errorf("%s:%w", name, err)
	}
	return &Document{root.tree, name, root}, nil
}

func errorAt(t *token.Token, format string, args ...any) error {
	return positionOf(t).errorf(format, args...)
}

func (at position) errorf(format string, args ...any) error {
	return fmt.Errorf("%d:%d: %s", at.line, at.column, fmt.Sprintf(format, args...))
}

func positionOf(t *token.Token) position {
	if t == nil || t.Position == nil {
		return position{1, 1}
	}
	return position{t.Position.Line, t.Position.Column}
}

func parse(text string, guessed bool) (*node, error) {
	tokens := lexer.Tokenize(text)
	if guessed {
		if err := checkGuess(tokens); err != nil {
			return nil, err
		}
	}
	if err := checkShape(tokens); err != nil {
		return nil, err
	}
	file, err := parser.Parse(tokens, 0)
	if syntax, ok := errors.AsType[yaml.Error](err); ok {
		return nil, errorAt(syntax.GetToken(), "%s", syntax.GetMessage())
	} else if err != nil {
		return nil, errorAt(nil, "%v", err)
	}
	var root *node
	for _, doc := range file.Docs {
		if doc.Body == nil || doc.Body.Type() == ast.DirectiveType {
			continue
		}
		if root != nil {
			return nil, errorAt(doc.Body.GetToken(), "a second document starts here; keep one experiment to a file")
		}
		if root, err = (anchors{}).convert(doc.Body); err != nil {
			return nil, err
		}
	}
	if root == nil {
		return nil, errorAt(nil, "the file is empty; write {} for the paper's defaults")
	}
	return root, nil
}

type anchors map[string]*node

func (a anchors) convert(source ast.Node) (*node, error) {
	if source == nil {
		return &node{size: 1}, nil
	}
	n := &node{at: positionOf(source.GetToken()), size: 1}
	var err error
	switch s := source.(type) {
	case *ast.NullNode:
	case *ast.LiteralNode:
		n.tree = strings.TrimSpace(s.Value.Value)
	case *ast.TagNode:
		return a.convert(s.Value)
	case *ast.MappingKeyNode:
		return a.convert(s.Value)
	case *ast.AnchorNode:
		n, err = a.convert(s.Value)
		a[s.Name.GetToken().Value] = n
	case *ast.AliasNode:
		if n = a[s.Value.GetToken().Value]; n == nil {
			err = errorAt(s.GetToken(), "no anchor named %.60q comes before this alias", s.Value.GetToken().Value)
		}
	case *ast.SequenceNode:
		err = a.fillList(n, s)
	case *ast.MappingNode:
		err = a.fillMap(n, s.Values)
	case *ast.MappingValueNode:
		err = a.fillMap(n, []*ast.MappingValueNode{s})
	default:
		n.tree = source.GetToken().Value
	}
	if err != nil {
		return nil, err
	}
	return n, checkExpansion(n)
}

func (n *node) adopt(step any, child *node) {
	if n.children == nil {
		n.children = map[any]*node{}
	}
	n.children[step], n.size, n.depth = child, n.size+child.size, max(n.depth, child.depth+1)
}

func (a anchors) fillList(n *node, s *ast.SequenceNode) error {
	list := []any{}
	for i, item := range s.Values {
		child, err := a.convert(item)
		if err != nil {
			return err
		}
		n.adopt(i, child)
		list = append(list, child.tree)
	}
	n.tree = list
	return nil
}

func (a anchors) fillMap(n *node, entries []*ast.MappingValueNode) error {
	pairs, merged := param.Map{}, []*node{}
	for _, entry := range entries {
		key, err := a.convert(entry.Key)
		if err != nil {
			return err
		}
		value, err := a.convert(entry.Value)
		if err != nil {
			return err
		}
		name, plain := key.tree.(string)
		switch {
		case entry.Key.IsMergeKey():
			if merged = mergeSources(value); merged == nil {
				return errorAt(entry.Key.GetToken(), "<< needs a mapping, or a list of mappings")
			}
			n.size += value.size
			continue
		case !plain:
			return errorAt(entry.Key.GetToken(), "a key must be a word")
		case n.children[name] != nil:
			return errorAt(entry.Key.GetToken(), "key %.60q is given twice; keep one", name)
		}
		placed := *value
		placed.at = key.at
		n.adopt(name, &placed)
		pairs = pairs.With(name, value.tree)
	}
	if err := checkExpansion(n); err != nil {
		return err
	}
	for _, source := range merged {
		for _, p := range source.tree.(param.Map) {
			if n.children[p.Key] == nil {
				n.adopt(p.Key, source.children[p.Key])
				pairs = append(pairs, p)
			}
		}
	}
	n.tree = pairs
	return nil
}

// mergeSources returns the mappings that the value of a << key names, or nil.
func mergeSources(value *node) (sources []*node) {
	list, isList := value.tree.([]any)
	if !isList {
		sources = append(sources, value)
	}
	for i := range list {
		sources = append(sources, value.children[i])
	}
	for _, source := range sources {
		if _, ok := source.tree.(param.Map); !ok {
			return nil
		}
	}
	return sources
}

// Locate puts the file's name before err, with the line and column of the nearest
// enclosing value if err is a *param.Error.
func (d *Document) Locate(err error) error {
	if err == nil {
		return nil
	}
	n := d.root
	if fault, ok := errors.AsType[*param.Error](err); ok {
		for _, step := range fault.Path {
			child := n.child(step)
			if child == nil {
				break
			}
			n = child
		}
	}
	return fmt.Errorf("%s:%d:%d: %w", d.name, max(n.at.line, 1), max(n.at.column, 1), err)
}

func (n *node) child(step any) *node {
	if child := n.children[step]; child != nil {
		return child
	}
	pairs, _ := n.tree.(param.Map)
	for _, p := range pairs {
		if param.SameName(p.Key, fmt.Sprint(step)) {
			return n.children[p.Key]
		}
	}
	return nil
}
