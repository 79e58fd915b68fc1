package plotting

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image"
	"image/png"
	"io"
	"math"
	"slices"

	"git.sr.ht/~sbinet/gg"
	xdraw "golang.org/x/image/draw"
	"golang.org/x/image/math/f64"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

const (
	pngDPI     = 300
	mostPixels = 64e6
)

func (s *scene) writePNG(w io.Writer) error {
	if s.size.X.Dots(pngDPI)*s.size.Y.Dots(pngDPI) > mostPixels {
		return errors.New("the figure is too large for PNG; make it smaller, or write PDF or SVG")
	}
	// Left to itself, vgimg would allocate the page twice.
	page := image.NewRGBA(image.Rect(0, 0, int(s.size.X.Dots(pngDPI)+0.5), int(s.size.Y.Dots(pngDPI)+0.5)))
	pen := gg.NewContextForRGBA(page)
	pen.SetLineCapButt()
	pen.InvertY()
	c := vgimg.NewWith(vgimg.UseImageWithContext(page, pen), vgimg.UseDPI(pngDPI))
	for _, m := range s.marks {
		c.SetColor(m.color)
		switch {
		case m.image != nil:
			paintImage(page, m)
		case m.width == 0:
			c.Fill(m.outline())
		default:
			c.SetLineWidth(m.width)
			c.SetLineDash(m.dashes, m.dashOffset)
			c.Stroke(m.path)
		}
	}
	var encoded bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&encoded, page); err != nil {
		return err
	}
	_, err := w.Write(withResolution(encoded.Bytes()))
	return err
}

// paintImage enlarges without smoothing, so the cells of a raster stay sharp.
func paintImage(page xdraw.Image, m mark) {
	source, zoom := m.image.Bounds(), vg.Points(1).Dots(pngDPI)
	t := affine{a: zoom, d: -zoom, f: float64(page.Bounds().Dy())}.after(m.place).
		after(affine{a: 1 / float64(source.Dx()), d: -1 / float64(source.Dy()), f: 1}).
		after(affine{a: 1, d: 1, e: -float64(source.Min.X), f: -float64(source.Min.Y)})
	xdraw.NearestNeighbor.Transform(page, f64.Aff3{t.a, t.c, t.e, t.b, t.d, t.f}, m.image, source, xdraw.Over, nil)
}

// withResolution adds the pHYs chunk, from which a word processor takes the
// printed size.
func withResolution(file []byte) []byte {
	const (
		headerLength  = 33 // The signature and the IHDR chunk.
		metresPerInch = 0.0254
	)
	perMetre := uint32(math.Round(pngDPI / metresPerInch))
	body := binary.BigEndian.AppendUint32([]byte("pHYs"), perMetre)
	body = append(binary.BigEndian.AppendUint32(body, perMetre), 1)
	chunk := slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(body)-4)), body)
	return slices.Insert(file, headerLength, binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(body))...)
}
