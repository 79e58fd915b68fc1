package stored

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
)

// Number is a float in JSON, which has no word for some: NaN is null, and the
// infinities are "Inf" and "-Inf".
type Number float64

// MarshalJSON keeps every digit.
func (x Number) MarshalJSON() ([]byte, error) {
	switch value := float64(x); {
	case math.IsNaN(value):
		return []byte("null"), nil
	case math.IsInf(value, 1):
		return []byte(`"Inf"`), nil
	case math.IsInf(value, -1):
		return []byte(`"-Inf"`), nil
	default:
		return json.Marshal(value)
	}
}

// UnmarshalJSON reads what MarshalJSON wrote.
func (x *Number) UnmarshalJSON(data []byte) error {
	switch string(data) {
	case "null":
		*x = Number(math.NaN())
	case `"Inf"`:
		*x = Number(math.Inf(1))
	case `"-Inf"`:
		*x = Number(math.Inf(-1))
	default:
		value, err := strconv.ParseFloat(string(data), 64)
		if err != nil {
			return fmt.Errorf("%.60s is not a number", data)
		}
		*x = Number(value)
	}
	return nil
}
