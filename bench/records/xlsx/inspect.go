package xlsx

import (
	"archive/zip"
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/number"
)

// Limits that keep a small archive from unpacking into gigabytes.
const (
	maxUnzipped = 128 << 20
	maxParts    = 2_000
	// maxHeld counts the XML elements that are kept in memory at once: shared
	// texts, styles, and the largest row.
	maxHeld  = 1_500_000
	maxDepth = 100
	maxToken = 1 << 20
)

var errTooComplex = errors.New("the workbook is beyond the limits on texts, styles or nesting; " +
	"copy the rows that you need to a new one")

// inspect checks the limits before excelize unpacks anything, and that each part
// is whole, since excelize takes broken XML for the end of a sheet.
func inspect(data []byte) (*census, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged(err)
	}
	var size uint64
	for _, part := range archive.File {
		size += min(part.UncompressedSize64, maxUnzipped+1)
		if size > maxUnzipped || len(archive.File) > maxParts {
			return nil, fmt.Errorf("the workbook unpacks to more than the limit of %d MiB or %d parts; "+
				"copy the rows that you need to a new one", maxUnzipped>>20, maxParts)
		}
	}
	c := &census{typed: map[string]bool{}, book: newBook()}
	for _, part := range archive.File {
		if ext := strings.ToLower(path.Ext(part.Name)); ext != ".xml" && ext != ".rels" {
			continue
		}
		if err := c.count(part); errors.Is(err, errTooComplex) {
			return nil, err
		} else if err != nil {
			return nil, damaged(fmt.Errorf("%s: %w", part.Name, err))
		}
	}
	return c, nil
}

type census struct {
	held    int
	unsaved int // formulas without a result
	// typed holds the texts, as against number cells, whose point could group thousands.
	typed map[string]bool
	book
}

func (c *census) count(part *zip.File) error {
	r, err := part.Open()
	if err != nil {
		return err
	}
	defer r.Close()
	input := &tokenLimit{Reader: r}
	decoder := xml.NewDecoder(bufio.NewReader(input))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	// These parts are long in ordinary workbooks, and excelize streams or skips them.
	unheld := strings.Contains(part.Name, "pivotCache") || strings.Contains(part.Name, "externalLinks")
	sheet := &layout{computed: map[int]bool{}}
	c.layouts[part.Name] = sheet
	var open []string
	inRow, awaitsResult, textResult := 0, false, false
	for {
		input.used = 0
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.StartElement:
			open = append(open, token.Name.Local)
			c.noteElement(part.Name, sheet, token)
			switch {
			case len(open) == 3 && open[1] == "sheetData":
				inRow, awaitsResult = 0, false
			case len(open) > 3 && open[1] == "sheetData":
				inRow++
				if token.Name.Local == "c" { // A text result may well be empty.
					textResult = slices.Contains(token.Attr, xml.Attr{Name: xml.Name{Local: "t"}, Value: "str"})
				}
				awaitsResult = awaitsResult || token.Name.Local == "f" && !textResult
			case !unheld:
				c.held++
			}
			if len(open) > maxDepth || c.held+inRow > maxHeld {
				return errTooComplex
			}
		case xml.CharData:
			if len(open) == 0 {
				continue
			}
			element := open[len(open)-1]
			if awaitsResult && element == "v" {
				sheet.noteResult(string(token))
			}
			awaitsResult = awaitsResult && element != "v"
			if element == "t" || element == "v" && textResult {
				c.noteText(token)
			}
		case xml.EndElement:
			if open = open[:len(open)-1]; token.Name.Local == "c" && awaitsResult {
				c.unsaved, awaitsResult = c.unsaved+1, false
			}
		}
	}
}

func (c *census) noteText(text []byte) {
	if len(text) > 20 || !bytes.ContainsRune(text, '.') {
		return
	}
	spelling := strings.TrimSpace(string(text))
	if n, err := number.Parse(spelling); err == nil && n.Doubt != 0 {
		c.typed[spelling] = true
	}
}

// tokenLimit fails when one XML token grows beyond maxToken.
type tokenLimit struct {
	io.Reader
	used int
}

func (t *tokenLimit) Read(p []byte) (int, error) {
	if t.used > maxToken {
		return 0, errTooComplex
	}
	n, err := t.Reader.Read(p)
	t.used += n
	return n, err
}
