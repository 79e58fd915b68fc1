package param

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

func decodeScalar(tree any, v reflect.Value, f Field) error {
	text, ok := scalarText(tree)
	if !ok {
		return fmt.Errorf("must be a single value, not %s", describe(tree))
	}
	switch {
	case v.Kind() == reflect.String:
		if i := slices.IndexFunc(f.OneOf, func(word string) bool { return SameName(word, text) }); i >= 0 {
			text = f.OneOf[i]
		}
		v.SetString(text)
	case v.Kind() == reflect.Bool:
		switch fold(text) {
		case "true", "yes", "on":
			v.SetBool(true)
		case "false", "no", "off":
			v.SetBool(false)
		default:
			return fmt.Errorf("must be true or false, not %s", describe(tree))
		}
	case v.CanFloat():
		x, err := parseNumber(text)
		v.SetFloat(x)
		return err
	case v.CanInt() || v.CanUint():
		return setWhole(text, v)
	default:
		return fmt.Errorf("a %s cannot be set by name", v.Type())
	}
	return nil
}

func scalarText(tree any) (string, bool) {
	switch v := reflect.ValueOf(tree); {
	case v.CanFloat():
		return strconv.FormatFloat(v.Float(), 'e', -1, 64), true
	case v.CanInt(), v.CanUint(), v.Kind() == reflect.String, v.Kind() == reflect.Bool:
		return fmt.Sprint(tree), true
	}
	return "", false
}

// Compiled on first use: every notebook cell links this package.
var (
	grouped = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([,._' \x{a0}\x{202f}’]\d{3})+$`)
	})
	decimal = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?$`)
	})
)

func tidy(text string) string { return strings.ReplaceAll(strings.TrimSpace(text), "−", "-") }

func ungroup(text string) string {
	return strings.Map(func(r rune) rune {
		if r == '-' || r >= '0' && r <= '9' {
			return r
		}
		return -1
	}, text)
}

// parseNumber reads 0.05, 5e-2, 0,05, 5% and 1,000,000. It refuses 1,000, which
// is one to some readers and a thousand to others.
func parseNumber(text string) (float64, error) {
	digits, percent := strings.CutSuffix(tidy(text), "%")
	digits = strings.TrimSpace(digits)
	isDecimal, isGrouped := decimal().MatchString(digits), grouped().MatchString(digits)
	switch {
	case isDecimal && isGrouped && strings.Contains(digits, ","):
		return 0, fmt.Errorf("%q is ambiguous; write %s or %s", text, ungroup(digits),
			strings.Replace(digits, ",", ".", 1))
	case isDecimal:
		digits = strings.Replace(digits, ",", ".", 1)
	case isGrouped && oneSeparator(digits):
		digits = ungroup(digits)
	default:
		return 0, fmt.Errorf("must be a finite number, not %s", describe(text))
	}
	if percent {
		digits += "e-2" // Dividing by 100 could be a bit off the number as typed in full.
	}
	x, err := strconv.ParseFloat(digits, 64)
	if err != nil {
		return 0, fmt.Errorf("must be a finite number, not %s", describe(text))
	}
	return x, nil
}

func oneSeparator(digits string) bool {
	separators := []rune(strings.Map(func(r rune) rune {
		if strings.ContainsRune("+-0123456789", r) {
			return -1
		}
		return r
	}, digits))
	return len(slices.Compact(separators)) <= 1
}

// setWhole reads 1000, 1,000, 1_000, 1e3 and 1000.0. It refuses 1.000.
func setWhole(text string, v reflect.Value) error {
	digits := tidy(text)
	if grouped().MatchString(digits) && oneSeparator(digits) {
		if strings.Count(digits, ".") == 1 {
			return fmt.Errorf("%q is ambiguous for a count; write it with digits only", text)
		}
		digits = ungroup(digits)
	}
	if _, err := strconv.ParseUint(strings.TrimLeft(digits, "+-"), 10, 64); errors.Is(err, strconv.ErrSyntax) {
		x, err := parseNumber(digits)
		if err != nil {
			return fmt.Errorf("must be a whole number, not %s", describe(text))
		}
		if x != math.Trunc(x) || strings.Contains(digits, "%") {
			return fmt.Errorf("must be a whole number, not %v", x)
		}
		if math.Abs(x) > 1<<53 {
			return fmt.Errorf("%v is too large to be exact; write it with digits only", x)
		}
		digits = strconv.FormatInt(int64(x), 10)
	}
	if v.CanInt() {
		if n, err := strconv.ParseInt(digits, 10, v.Type().Bits()); err == nil {
			v.SetInt(n)
			return nil
		}
		return fmt.Errorf("%s is too large", describe(text))
	}
	n, err := strconv.ParseUint(strings.TrimPrefix(digits, "+"), 10, v.Type().Bits())
	if err != nil {
		return fmt.Errorf("must be from 0 to %d, not %s", uint64(math.MaxUint64)>>(64-v.Type().Bits()), describe(text))
	}
	v.SetUint(n)
	return nil
}
