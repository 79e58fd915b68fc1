package frames

import (
	"math"
	"strconv"
	"strings"
)

const (
	significantDigits = 4
	// Past these, plain decimals are harder to read than an exponent.
	mostDecimals = 9
	largestPlain = 1e15
)

// leadingDigit returns the first digit of a finite x and its power of ten,
// after rounding to the given number of significant digits.
func leadingDigit(x float64, digits int) (digit, power int) {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(math.Abs(x), 'e', digits-1, 64), "e")
	power, _ = strconv.Atoi(exponent)
	return int(mantissa[0] - '0'), power
}

// fixedText rounds to a number of decimals; -1 rounds to tens, and so on.
func fixedText(x float64, decimals int) string {
	if math.IsInf(x, 0) {
		return exactText(x)
	}
	if decimals < 0 {
		unit := math.Pow10(-decimals)
		x, decimals = math.Round(x/unit)*unit, 0
	}
	text := strconv.FormatFloat(x, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// neededDecimals is the number of decimals in x at four significant digits,
// less trailing zeros.
func neededDecimals(x float64) int {
	_, power := leadingDigit(x, significantDigits)
	_, fraction, _ := strings.Cut(fixedText(x, max(significantDigits-1-power, 0)), ".")
	return len(strings.TrimRight(fraction, "0"))
}

// sharedDecimals chooses the decimals of a whole column, so that its points
// line up: what its values need, but no more than four unless all are small.
func sharedDecimals(values []any) int {
	needed, largest := 0, 0.0
	for _, v := range values {
		if x := math.Abs(asFloat(v)); x >= 1e-6 && x < largestPlain {
			needed, largest = max(needed, neededDecimals(x)), max(largest, x)
		}
	}
	_, power := leadingDigit(largest, significantDigits)
	return min(needed, max(significantDigits, significantDigits-1-power))
}

// plainText rounds to decimals, unless that would show as zero a value that is
// not, or spell out a huge one.
func plainText(x float64, decimals int) string {
	if size := math.Abs(x); size != 0 && size < 0.5*math.Pow10(-decimals) || size >= largestPlain && !math.IsInf(x, 0) {
		return strconv.FormatFloat(x, 'g', 3, 64)
	}
	return fixedText(x, decimals)
}

// estimateText rounds a standard error to one significant digit, or two if the
// first is 1 or 2, and the mean to the same place.
func estimateText(mean, se float64) (meanText, seText string) {
	// A standard error this small is what arithmetic leaves of an exact zero.
	if math.Abs(se) <= 1e-12*math.Abs(mean) && !math.IsInf(mean, 0) {
		se = 0
	}
	if se == 0 || math.IsNaN(se) || math.IsInf(se, 0) {
		return plainText(mean, sharedDecimals([]any{mean})), exactText(boxFloat(se))
	}
	digit, power := leadingDigit(se, 2)
	decimals := -power
	if digit <= 2 {
		decimals++
	}
	if math.IsInf(mean, 0) {
		return exactText(mean), plainText(se, decimals)
	}
	if decimals > mostDecimals || math.Max(math.Abs(mean), se) >= largestPlain {
		_, meanPower := leadingDigit(mean, 17)
		if mean == 0 {
			meanPower = power
		}
		return strconv.FormatFloat(mean, 'e', max(meanPower+decimals, 0), 64), strconv.FormatFloat(se, 'e', power+decimals, 64)
	}
	return fixedText(mean, decimals), fixedText(se, decimals)
}
