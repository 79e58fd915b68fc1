package yamltree

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/config/param"
)

// Format lays a tree out as the paper's configs are: one line for each top-level
// key, or for each entry of a top-level list of mappings.
func Format(tree param.Map) string {
	var out strings.Builder
	for _, p := range tree {
		list, _ := p.Value.([]any)
		if !slices.ContainsFunc(list, func(item any) bool { _, ok := item.(param.Map); return ok }) {
			fmt.Fprintf(&out, "%s: %s\n", p.Key, Inline(p.Value))
			continue
		}
		fmt.Fprintf(&out, "%s:\n", p.Key)
		for _, item := range list {
			fmt.Fprintf(&out, "  - %s\n", Inline(item))
		}
	}
	return out.String()
}

// FormatInBlocks is [Format] with a line for each key of a top-level mapping, for a file that people edit.
func FormatInBlocks(tree param.Map) string {
	var out strings.Builder
	for _, p := range tree {
		section, isMap := p.Value.(param.Map)
		if !isMap || len(section) == 0 {
			out.WriteString(Format(param.Map{p}))
			continue
		}
		out.WriteString(p.Key + ":\n")
		for line := range strings.Lines(Format(section)) {
			out.WriteString("  " + line)
		}
	}
	return out.String()
}

// Inline returns a tree on one line.
func Inline(tree any) string {
	var items []string
	switch v := tree.(type) {
	case nil:
		return "null"
	case string:
		return quoteIfNeeded(v)
	case float64:
		return strconv.FormatFloat(v, 'f', -1, 64)
	case []any:
		for _, item := range v {
			items = append(items, Inline(item))
		}
		return "[" + strings.Join(items, ", ") + "]"
	case param.Map:
		for _, p := range v {
			items = append(items, p.Key+": "+Inline(p.Value))
		}
		return "{" + strings.Join(items, ", ") + "}"
	}
	return fmt.Sprint(tree)
}

func quoteIfNeeded(s string) string {
	plain := len(s) > 1 && s[0] >= 'a' && strings.Trim(s, "abcdefghijklmnopqrstuvwxyz0123456789_") == ""
	if plain && !slices.Contains([]string{"null", "true", "false", "yes", "no", "on", "off"}, s) {
		return s
	}
	return strconv.Quote(s) // YAML's escapes include Go's.
}
