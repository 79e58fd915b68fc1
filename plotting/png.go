package plotting

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image"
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
	return encodePNG(w, page)
}

// paintImage enlarges without smoothing, so the cells of a raster stay sharp.
func paintImage(page xdraw.Image, m mark) {
	source, zoom := m.image.Bounds(), vg.Points(1).Dots(pngDPI)
	t := affine{a: zoom, d: -zoom, f: float64(page.Bounds().Dy())}.after(m.place).
		after(affine{a: 1 / float64(source.Dx()), d: -1 / float64(source.Dy()), f: 1}).
		after(affine{a: 1, d: 1, e: -float64(source.Min.X), f: -float64(source.Min.Y)})
	xdraw.NearestNeighbor.Transform(page, f64.Aff3{t.a, t.c, t.e, t.b, t.d, t.f}, m.image, source, xdraw.Over, nil)
}

// encodePNG writes an opaque page. Package image/png cannot record the resolution,
// from which a word processor takes the printed size, and spends most of its time
// choosing row filters, which flat colours do not need.
func encodePNG(w io.Writer, page *image.RGBA) error {
	var pixels bytes.Buffer
	deflate, err := zlib.NewWriterLevel(&pixels, zlib.BestSpeed)
	if err != nil {
		return err
	}
	row := make([]byte, 1+3*page.Rect.Dx()) // The leading zero means no filter.
	for rgba := range slices.Chunk(page.Pix, page.Stride) {
		for x := range page.Rect.Dx() {
			*(*[3]byte)(row[1+3*x:]) = [3]byte(rgba[4*x:])
		}
		if _, err := deflate.Write(row); err != nil {
			return err
		}
	}
	if err := deflate.Close(); err != nil {
		return err
	}

	const metresPerInch, bitDepth, rgb, inMetres = 0.0254, 8, 2, 1
	perMetre, be := int(math.Round(pngDPI/metresPerInch)), binary.BigEndian
	pair := func(x, y int) []byte { return be.AppendUint32(be.AppendUint32(nil, uint32(x)), uint32(y)) }
	file := []byte("\x89PNG\r\n\x1a\n")
	chunk := func(kind string, data ...byte) {
		body := append([]byte(kind), data...)
		file = be.AppendUint32(append(be.AppendUint32(file, uint32(len(data))), body...), crc32.ChecksumIEEE(body))
	}
	chunk("IHDR", append(pair(page.Rect.Dx(), page.Rect.Dy()), bitDepth, rgb, 0, 0, 0)...)
	chunk("pHYs", append(pair(perMetre, perMetre), inMetres)...)
	chunk("IDAT", pixels.Bytes()...)
	chunk("IEND")
	_, err = w.Write(file)
	return err
}
