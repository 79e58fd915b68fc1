package frames

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/stored"
)

var frameFormat = stored.Format[Frame]{Name: "auditgame.frame", Fields: frameFields, Finish: (*Frame).reindex}

func frameFields(f *Frame) stored.Fields {
	return stored.Fields{
		"title": stored.Optional(&f.title), "notes": stored.Optional(&f.notes),
		"columns": stored.As(&f.columns, saveColumns, openColumns),
	}
}

func (f *Frame) reindex() error {
	whole, err := f.with(f.columns)
	if err == nil {
		*f = *whole
	}
	return err
}

// storedColumn spells values and bounds as [Frame.WriteJSON] does.
type storedColumn struct {
	Name     string            `json:"name"`
	Kind     Kind              `json:"kind"`
	Decimals *int              `json:"decimals,omitempty"`
	Label    string            `json:"label,omitempty"`
	Spanner  string            `json:"spanner,omitempty"`
	Aliases  []string          `json:"aliases,omitempty"`
	Bounds   []json.RawMessage `json:"bounds,omitempty"`
	Unpaired bool              `json:"unpaired,omitempty"`
	Values   []json.RawMessage `json:"values"`
}

// MarshalBinary returns the whole frame as JSON that [Frame.UnmarshalBinary] reads
// back: every digit, and the kinds, title, notes, decimals and [Meta].
func (f *Frame) MarshalBinary() ([]byte, error) { return frameFormat.Marshal(f) }

// UnmarshalBinary sets a new, empty frame to what [Frame.MarshalBinary] returned.
func (f *Frame) UnmarshalBinary(data []byte) error { return frameFormat.Unmarshal(data, f) }

func saveColumns(columns []Column) ([]storedColumn, error) {
	saved := make([]storedColumn, len(columns))
	for i, c := range columns {
		row := slices.IndexFunc(c.values, func(v any) bool {
			return c.kind == String && !utf8.ValidString(exactText(v))
		})
		if row >= 0 {
			return nil, fmt.Errorf("column %q, row %d: the text is not UTF-8, so it cannot be stored", c.name, row)
		}
		saved[i] = c.stored()
	}
	return saved, nil
}

func (c Column) stored() storedColumn {
	s := storedColumn{Name: c.name, Kind: c.kind, Label: c.meta.Label, Aliases: c.meta.Aliases, Unpaired: c.unpaired}
	s.Spanner, s.Values = c.spanner, storedValues(c.values...)
	if c.fixed {
		s.Decimals = &c.decimals
	}
	if c.meta.Min < c.meta.Max {
		s.Bounds = storedValues(c.meta.Min, c.meta.Max)
	}
	return s
}

func storedValues(values ...any) []json.RawMessage {
	return lists.Map(values, func(v any) json.RawMessage { return json.RawMessage(jsonValue(v)) })
}

func openColumns(saved []storedColumn) ([]Column, error) {
	columns := make([]Column, len(saved))
	for i, s := range saved {
		var err error
		if columns[i], err = s.column(); err != nil {
			return nil, fmt.Errorf("column %q: %w", s.Name, err)
		}
	}
	return columns, nil
}

func (s storedColumn) column() (Column, error) {
	if !slices.Contains([]Kind{String, Int, Float, Bool}, s.Kind) {
		return Column{}, fmt.Errorf("unknown kind %q", s.Kind)
	}
	values, err := readValues(s.Kind, s.Values)
	if err != nil {
		return Column{}, err
	}
	c := Column{name: s.Name, kind: s.Kind, values: values, unpaired: s.Unpaired, spanner: s.Spanner}
	c.meta = Meta{Label: s.Label, Aliases: s.Aliases}
	if s.Decimals != nil {
		c = c.WithDecimals(*s.Decimals)
	}
	if s.Bounds != nil {
		bounds, err := readValues(Float, s.Bounds)
		if err != nil || len(bounds) != 2 {
			return Column{}, fmt.Errorf("the bounds must be two numbers, not %.60q", s.Bounds)
		}
		c.meta.Min, c.meta.Max = asFloat(bounds[0]), asFloat(bounds[1])
	}
	return c, nil
}

func readValues(kind Kind, saved []json.RawMessage) ([]any, error) {
	values := make([]any, len(saved))
	for row, raw := range saved {
		var err error
		switch text := string(raw); {
		case text == "null":
		case kind == Float:
			var x stored.Number
			err = x.UnmarshalJSON(raw)
			values[row] = float64(x)
		case kind == Int:
			values[row], err = strconv.ParseInt(text, 10, 64)
		case kind == Bool:
			values[row], err = strconv.ParseBool(text)
		default:
			var s string
			err = json.Unmarshal(raw, &s)
			values[row] = s
		}
		if err != nil {
			return nil, fmt.Errorf("row %d: %.60q is not a value of kind %s", row, raw, kind)
		}
	}
	return values, nil
}
