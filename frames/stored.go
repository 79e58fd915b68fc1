package frames

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"unicode/utf8"
)

const (
	storedFormat  = "auditgame.frame"
	storedVersion = 1
)

type storedHeader struct {
	Format        string `json:"format"`
	SchemaVersion int    `json:"schema_version"`
}

type storedFrame struct {
	storedHeader
	Title   string         `json:"title,omitempty"`
	Notes   []string       `json:"notes,omitempty"`
	Columns []storedColumn `json:"columns"`
}

// storedColumn spells values and bounds as [Frame.WriteJSON] does.
type storedColumn struct {
	Name     string            `json:"name"`
	Kind     Kind              `json:"kind"`
	Decimals *int              `json:"decimals,omitempty"`
	Label    string            `json:"label,omitempty"`
	Aliases  []string          `json:"aliases,omitempty"`
	Bounds   []json.RawMessage `json:"bounds,omitempty"`
	Unpaired bool              `json:"unpaired,omitempty"`
	Values   []json.RawMessage `json:"values"`
}

// MarshalBinary returns the whole frame as JSON that [Frame.UnmarshalBinary] reads
// back: every digit, and the kinds, title, notes, decimals and [Meta].
func (f *Frame) MarshalBinary() ([]byte, error) {
	if f == nil {
		return nil, errNoFrame
	}
	stored := storedFrame{storedHeader{storedFormat, storedVersion}, f.title, f.notes, []storedColumn{}}
	for _, c := range f.columns {
		row := slices.IndexFunc(c.values, func(v any) bool {
			return c.kind == String && !utf8.ValidString(exactText(v))
		})
		if row >= 0 {
			return nil, fmt.Errorf("column %q, row %d: the text is not UTF-8, so it cannot be stored", c.name, row)
		}
		stored.Columns = append(stored.Columns, c.stored())
	}
	return json.Marshal(stored)
}

func (c Column) stored() storedColumn {
	s := storedColumn{Name: c.name, Kind: c.kind, Label: c.meta.Label, Aliases: c.meta.Aliases, Unpaired: c.unpaired}
	s.Values = storedValues(c.values...)
	if c.fixed {
		s.Decimals = &c.decimals
	}
	if c.meta.Min < c.meta.Max {
		s.Bounds = storedValues(c.meta.Min, c.meta.Max)
	}
	return s
}

func storedValues(values ...any) []json.RawMessage {
	stored := make([]json.RawMessage, len(values))
	for i, v := range values {
		stored[i] = json.RawMessage(jsonValue(v))
	}
	return stored
}

// UnmarshalBinary sets a new, empty frame to what [Frame.MarshalBinary] returned.
func (f *Frame) UnmarshalBinary(data []byte) error {
	var stored storedFrame
	switch err := json.Unmarshal(data, &stored.storedHeader); {
	case err != nil:
		return fmt.Errorf("this is not a stored table: %w", err)
	case stored.Format != storedFormat:
		return fmt.Errorf("this is not a stored table: its format is %q, not %q", stored.Format, storedFormat)
	case stored.SchemaVersion < 1:
		return fmt.Errorf("this table has no valid schema_version; %d was expected", storedVersion)
	case stored.SchemaVersion > storedVersion:
		return fmt.Errorf("this table has schema_version %d; open it with a newer release", stored.SchemaVersion)
	}
	if err := json.Unmarshal(data, &stored); err != nil {
		return fmt.Errorf("this stored table is damaged: %w", err)
	}
	columns := make([]Column, len(stored.Columns))
	for i, s := range stored.Columns {
		var err error
		if columns[i], err = s.column(); err != nil {
			return fmt.Errorf("column %q: %w", s.Name, err)
		}
	}
	whole, err := (&Frame{title: stored.Title, notes: stored.Notes}).with(columns)
	if err != nil {
		return err
	}
	*f = *whole
	return nil
}

func (s storedColumn) column() (Column, error) {
	if !slices.Contains([]Kind{String, Int, Float, Bool}, s.Kind) {
		return Column{}, fmt.Errorf("unknown kind %q", s.Kind)
	}
	values, err := readValues(s.Kind, s.Values)
	if err != nil {
		return Column{}, err
	}
	c := Column{name: s.Name, kind: s.Kind, values: values, unpaired: s.Unpaired}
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

func readValues(kind Kind, stored []json.RawMessage) ([]any, error) {
	values := make([]any, len(stored))
	for row, raw := range stored {
		var err error
		switch text := string(raw); {
		case text == "null":
		case kind == Float && (text == `"Inf"` || text == `"-Inf"`):
			values[row], err = strconv.ParseFloat(text[1:len(text)-1], 64)
		case kind == Float:
			values[row], err = strconv.ParseFloat(text, 64)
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
