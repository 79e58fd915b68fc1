// Package rounding spells numbers for people: no digit that is noise, and none
// lost that matters.
package rounding

import (
	"math"
	"strconv"
	"strings"
)

const (
	significantDigits = 4
	// Past these, plain decimals are harder to read than an exponent.
	mostDecimals  = 9
	smallestPlain = 1e-7
	largestPlain  = 1e15
)

// leadingDigit returns the first digit of a finite x and its power of ten,
// after rounding to the given number of significant digits.
func leadingDigit(x float64, digits int) (digit, power int) {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(math.Abs(x), 'e', digits-1, 64), "e")
	power, _ = strconv.Atoi(exponent)
	return int(mantissa[0] - '0'), power
}

// FirstPlace returns the decimal place of a positive value's first digit: 4 for 0.00021.
func FirstPlace(x float64) int { return -int(math.Floor(math.Log10(x) + 1e-9)) }

// Near returns the nearest number with so many significant digits.
func Near(x float64, digits int) float64 {
	near, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return near
}

// Up raises x to so many significant digits, which keeps a bound a bound.
func Up(x float64, digits int) float64 {
	if x == 0 || math.IsInf(x, 0) || math.IsNaN(x) {
		return x
	}
	shift := math.Pow10(FirstPlace(math.Abs(x)) + digits - 1)
	return math.Ceil(x*shift) / shift
}

// Fixed rounds to a number of decimals; -1 rounds to tens, and so on.
func Fixed(x float64, decimals int) string {
	if math.IsInf(x, 0) {
		return strings.TrimPrefix(strconv.FormatFloat(x, 'f', 0, 64), "+")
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

// neededDecimals is the number of decimals in x at so many significant digits,
// less trailing zeros.
func neededDecimals(x float64, digits int) int {
	_, power := leadingDigit(x, digits)
	_, fraction, _ := strings.Cut(Fixed(x, max(digits-1-power, 0)), ".")
	return len(strings.TrimRight(fraction, "0"))
}

// Decimals chooses the decimals of a whole column, so that its points
// line up: what its values need, but no more than four unless all are small.
func Decimals(values ...float64) int {
	needed, largest := 0, 0.0
	for _, v := range values {
		if x := math.Abs(v); x >= smallestPlain && x < largestPlain {
			needed, largest = max(needed, neededDecimals(x, significantDigits)), max(largest, x)
		}
	}
	_, power := leadingDigit(largest, significantDigits)
	return min(needed, max(significantDigits, significantDigits-1-power))
}

// Plain rounds to decimals, but leaves a small value two significant digits, and
// gives a huge or tiny one an exponent.
func Plain(x float64, decimals int) string {
	size := math.Abs(x)
	switch {
	case size == 0 || math.IsInf(x, 0) || math.IsNaN(x):
	case size >= largestPlain || size < smallestPlain:
		return strconv.FormatFloat(x, 'g', 3, 64)
	case size < math.Pow10(1-decimals):
		decimals = max(decimals, neededDecimals(x, 2))
	}
	return Fixed(x, decimals)
}

// Estimate rounds a standard error to one significant digit, or two if the
// first is 1 or 2, and the mean to the same place.
func Estimate(mean, se float64) (meanText, seText string) {
	// A standard error this small is what arithmetic leaves of an exact zero.
	if math.Abs(se) <= 1e-12*math.Abs(mean) && !math.IsInf(mean, 0) {
		se = 0
	}
	if se == 0 || math.IsNaN(se) || math.IsInf(se, 0) {
		return Plain(mean, Decimals(mean)), Fixed(se, 0)
	}
	digit, power := leadingDigit(se, 2)
	decimals := -power
	if digit <= 2 {
		decimals++
	}
	if math.IsInf(mean, 0) {
		return Fixed(mean, 0), Plain(se, decimals)
	}
	if decimals > mostDecimals || math.Max(math.Abs(mean), se) >= largestPlain {
		_, meanPower := leadingDigit(mean, 17)
		if mean == 0 {
			meanPower = power
		}
		meanText = strconv.FormatFloat(mean, 'e', max(meanPower+decimals, 0), 64)
		return meanText, strconv.FormatFloat(se, 'e', power+decimals, 64)
	}
	return Fixed(mean, decimals), Fixed(se, decimals)
}

// Exact writes v with all its digits, and no exponent.
func Exact(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }

// ErrorReach is how many standard errors a chart's band or error bar reaches each way.
const ErrorReach = 2

// LabelWithErrors returns the label of an axis along which errors are drawn.
func LabelWithErrors(label string) string {
	return label + " (±\u00a0" + strconv.Itoa(ErrorReach) + "\u00a0s.e.)"
}

// Digits writes x to so many significant digits, with no exponent.
func Digits(x float64, digits int) string { return Exact(Near(x, digits)) }
