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
	datePart    = regexp.MustCompile(`(?i)yy|mmm|d`)
)

// simplifyFormats replaces every number format by an ISO date, an unrounded
// percentage or none, so that a cell's text tells its kind and loses no digit.
func simplifyFormats(book *excelize.File) error {
	styles := book.Styles
	if styles == nil || styles.CellXfs == nil {
		return nil
	}
	custom := map[int]string{}
	if styles.NumFmts != nil {
		for _, format := range styles.NumFmts.NumFmt {
			custom[format.NumFmtID] = literalText.ReplaceAllString(format.FormatCode, "")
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
	date, err := book.NewStyle(&excelize.Style{CustomNumFmt: new("yyyy-mm-dd hh:mm:ss")})
	if err != nil {
		return err
	}
	percent, err := book.NewStyle(&excelize.Style{CustomNumFmt: new("0." + strings.Repeat("0", percentDigits) + "%")})
	if err != nil {
		return err
	}
	for i, id := range formatIDs {
		switch code, isCustom := custom[id]; {
		case strings.Contains(code, "%"), !isCustom && (id == 9 || id == 10):
			styles.CellXfs.Xf[i] = styles.CellXfs.Xf[percent]
		case datePart.MatchString(code) && !strings.ContainsAny(code, "0#"), !isCustom && isBuiltInDate(id):
			styles.CellXfs.Xf[i] = styles.CellXfs.Xf[date]
		}
	}
	return nil
}

// isBuiltInDate follows ECMA-376, part 1, 18.8.30, East Asian formats included.
func isBuiltInDate(id int) bool {
	return id >= 14 && id <= 17 || id == 22 || id >= 27 && id <= 31 || id == 36 || id >= 50 && id <= 58
}
