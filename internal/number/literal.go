package number

import (
	"strconv"
	"strings"
)

// Literal accepts plain decimal numbers only. Digits with a leading zero,
// or too many for an int64, are an identifier.
func Literal(text string) (any, bool) {
	digits := strings.TrimPrefix(text, "-")
	if digits == "" || digits[0] == '+' || strings.Trim(digits, "0123456789.eE+-") != "" ||
		len(digits) > 1 && digits[0] == '0' && digits[1] >= '0' && digits[1] <= '9' {
		return nil, false
	}
	if !strings.ContainsAny(digits, ".eE") {
		v, err := strconv.ParseInt(text, 10, 64)
		return v, err == nil
	}
	v, err := strconv.ParseFloat(text, 64)
	return v, err == nil
}
