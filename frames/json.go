package frames

import (
	"bytes"
	"encoding/json"
	"io"
	"math"

	"github.com/auditgame/auditgame/internal/lists"
)

// WriteJSON writes an array with one object for each row, at full precision.
// A missing value is null. JSON has no infinities, so they are the strings
// "Inf" and "-Inf".
func (f *Frame) WriteJSON(w io.Writer) error {
	names := lists.Map(f.columns, func(c Column) string { return jsonValue(c.name) + ": " })
	out := bytes.NewBufferString("[")
	for row := range f.Len() {
		if row > 0 {
			out.WriteString(",")
		}
		out.WriteString("\n  {")
		for j, c := range f.columns {
			if j > 0 {
				out.WriteString(", ")
			}
			out.WriteString(names[j] + jsonValue(c.values[row]))
		}
		out.WriteString("}")
	}
	out.WriteString("\n]\n")
	_, err := out.WriteTo(w)
	return err
}

// MarshalJSON lets a frame be part of a larger JSON document, in the form of
// [Frame.WriteJSON].
func (f *Frame) MarshalJSON() ([]byte, error) {
	var out bytes.Buffer
	err := f.WriteJSON(&out)
	return out.Bytes(), err
}

func jsonValue(v any) string {
	if v == nil {
		return "null"
	}
	if _, isText := v.(string); isText || math.IsInf(asFloat(v), 0) {
		quoted, _ := json.Marshal(exactText(v)) // A string always marshals.
		return string(quoted)
	}
	return literal(v)
}
