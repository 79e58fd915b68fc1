package xlsx

import (
	"math"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"
)

// noFormat is unknown to excelize, which then gives the value as stored.
const noFormat = math.MaxInt32

// percentDigits keeps the 15 significant digits that a spreadsheet holds.
const percentDigits = 13

var (
	literalText = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]`)
	// literalSign is a percent or per-mille sign that is shown but does not multiply.
	literalSign = regexp.MustCompile(`" *([%‰]) *"|\\([%‰])|(‰)`)
	// inWords spells those signs out.
	inWords  = strings.NewReplacer(`per cent"`, `%"`, `percent"`, `%"`, `per 1,000"`, `‰"`, `per 1000"`, `‰"`)
	currency = regexp.MustCompile(`[€£¥₹]|(^|[^\[])\$|\[\$(USD|EUR|GBP|CHF)`)
	datePart = regexp.MustCompile(`(?i)y|mmm|d|^m+$`)
)

// simplifyFormats replaces every number format by an ISO date, an unrounded
// number with its sign for percent or money, or none, so that a cell's text tells
// its kind and loses no digit.
func simplifyFormats(book *excelize.File) error {
	styles := book.Styles
	if styles == nil || styles.CellXfs == nil {
		return nil
	}
	custom := map[int]string{}
	if styles.NumFmts != nil {
		for _, format := range styles.NumFmts.NumFmt {
			custom[format.NumFmtID] = format.FormatCode
		}
		styles.NumFmts = nil
	}
	formatIDs := make([]int, len(styles.CellXfs.Xf))
	for i, style := range styles.CellXfs.Xf {
		if style.NumFmtID != nil {
			formatIDs[i] = *style.NumFmtID
		}
		styles.CellXfs.Xf[i].NumFmtID = new(noFormat)
	}
	made := map[string]int{}
	for i, id := range formatIDs {
		code, isCustom := custom[id]
		simple := simpleFormat(code)
		if !isCustom {
			simple = simpleBuiltIn(id)
		}
		if simple == "" {
			continue
		}
		if _, ok := made[simple]; !ok {
			style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &simple})
			if err != nil {
				return err
			}
			made[simple] = style
		}
		styles.CellXfs.Xf[i] = styles.CellXfs.Xf[made[simple]]
	}
	return nil
}

const dateFormat = "yyyy-mm-dd hh:mm:ss"

var (
	unrounded     = "0." + strings.Repeat("0", percentDigits)
	percentFormat = unrounded + "%"
	moneyFormat   = `0.000000"$"` // Which currency it is does not matter.
)

func simpleFormat(code string) string {
	bare := literalText.ReplaceAllString(code, "")
	sign := literalSign.FindStringSubmatch(inWords.Replace(code))
	switch {
	case strings.Contains(bare, "%"):
		return percentFormat
	case sign != nil:
		return unrounded + `"` + strings.Join(sign[1:], "") + `"`
	case datePart.MatchString(bare) && !strings.ContainsAny(bare, "0#"):
		return dateFormat
	case currency.MatchString(code):
		return moneyFormat
	}
	return ""
}

func simpleBuiltIn(id int) string {
	switch {
	case id == 9 || id == 10:
		return percentFormat
	case isBuiltInDate(id):
		return dateFormat
	case id >= 5 && id <= 8 || id == 42 || id == 44:
		return moneyFormat
	}
	return ""
}

// isBuiltInDate follows ECMA-376, part 1, 18.8.30, East Asian formats included.
func isBuiltInDate(id int) bool {
	return id >= 14 && id <= 17 || id == 22 || id >= 27 && id <= 31 || id == 36 || id >= 50 && id <= 58
}
