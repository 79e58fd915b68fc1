package bench

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/config/yamltree"
	"github.com/auditgame/auditgame/internal/lists"
)

// distinctNames completes parts, and labels those that share a name with the settings in
// which they differ, as in "drift (delta=0.1)", so that every row of a result can be told apart.
func distinctNames[T param.Part](parts []T, labelled func(T, string) T) ([]T, error) {
	parts = lists.Map(parts, param.Complete[T])
	sharing := map[string][]int{}
	for i, p := range parts {
		if param.Missing(p) {
			return nil, param.At(errors.New("is nil"), i)
		}
		if strings.TrimSpace(p.Name()) == "" {
			return nil, param.At(errors.New("has no name"), i)
		}
		sharing[p.Name()] = append(sharing[p.Name()], i)
	}
	for name, group := range sharing {
		if len(group) == 1 {
			continue
		}
		members := lists.Map(group, func(i int) T { return parts[i] })
		for k, differing := range differences(members) {
			if len(differing) > 0 {
				parts[group[k]] = labelled(members[k], fmt.Sprintf("%s (%s)", name, strings.Join(differing, ", ")))
			}
		}
	}
	seen := map[string]bool{}
	for i, p := range parts {
		if seen[p.Name()] {
			return nil, param.At(fmt.Errorf("%q is listed twice; remove one, or give it a label", p.Name()), i)
		}
		seen[p.Name()] = true
	}
	return parts, nil
}

// differences returns, for each part, the settings that not all the others share.
func differences[T param.Part](parts []T) [][]string {
	settings := make([][]string, len(parts))
	holders := map[string]int{}
	for i, p := range parts {
		settings[i] = settingsOf(param.CatalogOf[T]().Encode(p), "")
		for _, setting := range settings[i] {
			holders[setting]++
		}
	}
	for i := range settings {
		settings[i] = slices.DeleteFunc(settings[i], func(s string) bool { return holders[s] == len(parts) })
	}
	return settings
}

// settingsOf flattens the tree of a part to "key=value" texts.
func settingsOf(tree any, owner string) (settings []string) {
	pairs, _ := tree.(param.Map)
	for _, p := range pairs {
		_, nested := p.Value.(param.Map)
		switch {
		case nested:
			settings = append(settings, settingsOf(p.Value, p.Key)...)
		case p.Key == "name" && owner != "":
			settings = append(settings, owner+"="+yamltree.Inline(p.Value))
		default:
			settings = append(settings, p.Key+"="+yamltree.Inline(p.Value))
		}
	}
	return settings
}
