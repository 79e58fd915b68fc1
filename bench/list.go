package bench

import (
	"encoding/json"
	"io"
	"strings"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/config/yamltree"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/frames"
)

// List returns every probe, policy and rule that a config can name, registered
// ones too. Each has one row that describes it, with an empty parameter, and one
// for each parameter. The columns are kind, name, parameter, default, range and about.
func List() *frames.Frame {
	var rows [][]any
	add := func(kind string, catalog *param.Catalog) {
		for _, e := range catalog.Entries() {
			rows = append(rows, []any{kind, e.Name, "", "", "", e.About})
			defaults := param.EncodeFields(e.Defaults)
			for _, f := range param.Settings(e.Defaults) {
				value := ""
				if v := defaults.Get(f.Name); v != nil {
					value = yamltree.Inline(v)
				}
				rows = append(rows, []any{kind, e.Name, f.Name, value, f.Range + strings.Join(f.OneOf, " | "), f.Doc})
			}
		}
	}
	add("probe", param.CatalogOf[probe.Probe]())
	add("policy", param.CatalogOf[policy.Policy]())
	add("rule", param.CatalogOf[rule.Rule]())
	add("allocator", param.CatalogOf[allocator.Allocator]())
	list, _ := frames.FromRows([]string{"kind", "name", "parameter", "default", "range", "about"}, rows) // All text.
	return list
}

// WriteSchema writes the JSON Schema of a config, with registered parts, for editors.
func WriteSchema(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(param.Schema("auditgame config", Default()))
}
