package plotting

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	imagedraw "image/draw"
	"image/png"
	"io"
	"strconv"
	"strings"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/vg"
)

// pdfDate stands in for the clock, which fpdf would otherwise record.
var pdfDate = time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)

// writePDF leaves the file's structure to fpdf, and writes paths as raw
// operators, since a scene already has PDF's coordinates.
func (s *scene) writePDF(w io.Writer) error {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt",
		Size: fpdf.SizeType{Wd: s.size.X.Points(), Ht: s.size.Y.Points()}})
	doc.SetCreationDate(pdfDate)
	doc.SetModificationDate(pdfDate)
	doc.SetCatalogSort(true)
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	doc.SetLineCapStyle("butt")
	opacity, imageWidths := uint8(0xff), map[int]bool{}
	fonts := map[*sfnt.Font]string{}
	for _, m := range s.marks {
		if m.image != nil {
			m.color.A = 0xff
		}
		if m.color.A != opacity {
			opacity = m.color.A
			doc.SetAlpha(float64(opacity)/0xff, "Normal")
		}
		if m.text != nil && embeddable(m.text) {
			pdfText(doc, m, fonts)
		} else if m.image == nil {
			doc.RawWriteStr(pdfMark(m))
		} else if err := pdfImage(doc, m, imageWidths); err != nil {
			return err
		}
	}
	return doc.Output(w)
}

// embeddable reports whether a text can be written as text, to be searched and selected. fpdf
// cannot read every font, so one that a user gives is drawn as outlines.
func embeddable(run *textRun) bool {
	family, _ := run.font.Name(nil, sfnt.NameIDFamily)
	return strings.HasPrefix(family, "Liberation S") && run.missing == nil
}

// pdfText embeds each font once, and fpdf keeps only the glyphs that are used.
func pdfText(doc *fpdf.Fpdf, m mark, fonts map[*sfnt.Font]string) {
	font := m.text.font
	if fonts[font] == "" {
		var source bytes.Buffer
		if _, err := font.WriteSourceTo(nil, &source); err != nil {
			doc.SetError(err)
			return
		}
		fonts[font], _ = font.Name(nil, sfnt.NameIDPostScript)
		doc.AddUTF8FontFromBytes(fonts[font], "", source.Bytes())
	}
	doc.SetFont(fonts[font], "", float64(font.UnitsPerEm()))
	_, pageHeight := doc.GetPageSize() // fpdf's y runs downwards.
	doc.RawWriteStr(fmt.Sprintf("q %s rg %s cm", pdfColor(m.color), m.place))
	for _, piece := range m.text.pieces {
		doc.Text(piece.x.Points(), pageHeight, piece.content)
	}
	doc.RawWriteStr("Q")
}

func pdfColor(c color.NRGBA) string {
	return fmt.Sprintf("%.3f %.3f %.3f", float64(c.R)/0xff, float64(c.G)/0xff, float64(c.B)/0xff)
}

func pdfMark(m mark) string {
	rgb := pdfColor(m.color)
	switch {
	case m.text != nil:
		// In font units a glyph repeats exactly, and so compresses well.
		var out strings.Builder
		fmt.Fprintf(&out, "q %s rg %s cm\n", rgb, m.place)
		for _, g := range m.text.glyphs {
			fmt.Fprintf(&out, "q 1 0 0 1 %s 0 cm %sf Q\n", decimal(g.x, 0), pdfPath(g.outline, 0))
		}
		return out.String() + "Q"
	case m.width == 0:
		return fmt.Sprintf("%s rg %sf", rgb, pdfPath(m.path, 2))
	}
	return fmt.Sprintf("%s RG %s w [%s] %s d %sS",
		rgb, decimal(m.width, 2), lengthList(m.dashes), decimal(m.dashOffset, 2), pdfPath(m.path, 2))
}

func pdfPath(path vg.Path, places int) string {
	var (
		out strings.Builder
		at  vg.Point
	)
	operate := func(operator string, points ...vg.Point) {
		for _, p := range points {
			out.WriteString(decimal(p.X, places) + " " + decimal(p.Y, places) + " ")
		}
		out.WriteString(operator + " ")
	}
	for i, c := range path {
		switch {
		case c.Type == vg.CloseComp:
			operate("h")
		case c.Type == vg.MoveComp || i == 0:
			operate("m", c.Pos)
		case len(c.Control) == 0:
			operate("l", c.Pos)
		case len(c.Control) == 1: // PDF has only cubic curves.
			twice := c.Control[0].Scale(2)
			operate("c", at.Add(twice).Scale(1.0/3), c.Pos.Add(twice).Scale(1.0/3), c.Pos)
		default:
			operate("c", c.Control[0], c.Control[1], c.Pos)
		}
		at = c.Pos
	}
	return out.String()
}

func pdfImage(doc *fpdf.Fpdf, m mark, widths map[int]bool) error {
	// fpdf orders images by width alone, and ties at random, so a tie is broken
	// with transparent columns.
	source := m.image.Bounds()
	width := source.Dx()
	for widths[width] {
		width++
	}
	widths[width] = true
	name := strconv.Itoa(width)
	// fpdf reads only 8-bit PNG, and gonum's colour bars have 16.
	pixels := image.NewNRGBA(image.Rect(0, 0, width, source.Dy()))
	imagedraw.Draw(pixels, pixels.Rect, m.image, source.Min, imagedraw.Src)
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, pixels); err != nil {
		return err
	}
	options := fpdf.ImageOptions{ImageType: "png", AllowNegativePosition: true}
	doc.RegisterImageOptionsReader(name, options, &encoded)
	_, pageHeight := doc.GetPageSize()
	doc.RawWriteStr("q " + m.place.after(scaling(float64(width)/float64(source.Dx()), 1)).String() + " cm")
	doc.ImageOptions(name, 0, pageHeight-1, 1, 1, false, options, 0, "") // The unit square; fpdf's y runs downwards.
	doc.RawWriteStr("Q")
	return doc.Error()
}
