// Package prose puts numbers and settings into the words of a sentence.
package prose

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/config/yamltree"
	"github.com/auditgame/auditgame/internal/lists"
)

// Percent writes a share as a percentage, with the digits that it was given with.
func Percent(share float64) string { return strconv.FormatFloat(100*share, 'g', 10, 64) + "%" }

// Count writes a number of things whose plural ends in s: "1 audit", "4 audits".
func Count(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}

// Capital returns a word of ours, which is ASCII, as the first of a sentence.
func Capital(word string) string { return strings.ToUpper(word[:1]) + word[1:] }

// List writes "a", "a and b" or "a, b and c".
func List[T any](items []T) string {
	words := lists.Map(items, func(item T) string { return fmt.Sprint(item) })
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " and " + words[last]
}

// Part names a part that has no sentences of its own, with its settings.
func Part(part param.Part) string {
	settings := param.EncodeFields(part)
	if len(settings) == 0 {
		return strconv.Quote(part.Name())
	}
	return fmt.Sprintf("%q, with the settings %s", part.Name(), yamltree.Inline(settings))
}
