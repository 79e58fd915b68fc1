package plotting

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"hash/crc32"
	"html"
	"image/color"
	"image/png"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/vg"

	"github.com/auditgame/auditgame/internal/lists"
)

// svgWriter defines each glyph once, and refers to it from each use.
type svgWriter struct {
	defs, body bytes.Buffer
	flip       affine // SVG's y runs downwards.
	glyphIDs   map[glyphKey]string
	defined    map[string]bool
}

func (s *scene) writeSVG(w io.Writer) error {
	out := svgWriter{
		flip:     affine{a: 1, d: -1, f: s.size.Y.Points()},
		glyphIDs: map[glyphKey]string{},
		defined:  map[string]bool{},
	}
	for _, m := range s.marks {
		switch {
		case m.image != nil:
			if err := out.image(m); err != nil {
				return err
			}
		case m.text != nil:
			out.text(m)
		default:
			out.path(m)
		}
	}
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]spt" height="%[2]spt" `+
		`viewBox="0 0 %[1]s %[2]s"`+
		` style="max-width:100%%;height:auto" stroke-linejoin="round"`+
		` font-family="Liberation Sans,Arial,sans-serif">`+"\n"+
		`<defs>%[3]s</defs>`+"\n"+`<rect width="%[1]s" height="%[2]s" fill="#fff"/>`+"\n%[4]s</svg>\n",
		decimal(s.size.X, 2), decimal(s.size.Y, 2), &out.defs, &out.body)
	return err
}

func (out *svgWriter) path(m mark) {
	fmt.Fprintf(&out.body, `<path d="%s"`, svgPath(out.flip.path(m.path)))
	if m.width == 0 {
		out.body.WriteString(svgPaint("fill", m.color))
	} else {
		fmt.Fprintf(&out.body, ` fill="none"%s stroke-width="%s"`, svgPaint("stroke", m.color), decimal(m.width, 2))
	}
	if len(m.dashes) > 0 {
		fmt.Fprintf(&out.body, ` stroke-dasharray="%s"`, lengthList(m.dashes))
		if m.dashOffset != 0 {
			fmt.Fprintf(&out.body, ` stroke-dashoffset="%s"`, decimal(m.dashOffset, 2))
		}
	}
	out.body.WriteString("/>\n")
}

func (out *svgWriter) text(m mark) {
	label := strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) { // XML cannot hold some of these, even escaped.
			return unicode.ReplacementChar
		}
		return r
	}, m.text.content)
	fmt.Fprintf(&out.body, `<g aria-label="%s"%s transform="matrix(%s)">`,
		html.EscapeString(label), svgPaint("fill", m.color), out.flip.after(m.place))
	for _, g := range m.text.glyphs {
		if out.glyphIDs[g.glyphKey] == "" {
			out.glyphIDs[g.glyphKey] = out.define(g.outline)
		}
		out.body.WriteString(`<use href="#` + out.glyphIDs[g.glyphKey] + `"`)
		if g.x != 0 {
			out.body.WriteString(` x="` + decimal(g.x, 0) + `"`)
		}
		out.body.WriteString("/>")
	}
	// nbconvert 7.6 strips the href of each glyph. It strips this opacity too, so the text stands in there.
	weight := ""
	if style, _ := m.text.font.Name(nil, sfnt.NameIDSubfamily); strings.Contains(style, "Bold") {
		weight = ` font-weight="bold"`
	}
	fmt.Fprintf(&out.body, `<text transform="scale(1 -1)" font-size="%d"%s style="opacity:0">%s</text></g>`+"\n",
		m.text.font.UnitsPerEm(), weight, html.EscapeString(label))
}

// define names a shape after its outline, so figures on one page that share a
// name also share the shape.
func (out *svgWriter) define(shape vg.Path) string {
	outline := svgPath(shape)
	id := "g" + strconv.FormatUint(uint64(crc32.ChecksumIEEE([]byte(outline))), 36)
	if !out.defined[id] {
		out.defined[id] = true
		fmt.Fprintf(&out.defs, `<path id="%s" d="%s"/>`, id, outline)
	}
	return id
}

func (out *svgWriter) image(m mark) error {
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, m.image); err != nil {
		return err
	}
	fmt.Fprintf(&out.body, `<image width="1" height="1" preserveAspectRatio="none" image-rendering="optimizeSpeed"`+
		` transform="matrix(%s)" href="data:image/png;base64,%s"/>`+"\n",
		out.flip.after(m.place).after(affine{a: 1, d: -1, f: 1}), base64.StdEncoding.EncodeToString(encoded.Bytes()))
	return nil
}

func svgPaint(property string, c color.NRGBA) string {
	paint := fmt.Sprintf(` %s="#%02x%02x%02x"`, property, c.R, c.G, c.B)
	if c.A != 0xff {
		paint += fmt.Sprintf(` %s-opacity="%s"`, property, decimal(float64(c.A)/0xff, 3))
	}
	return paint
}

// svgPath uses relative coordinates, which are shorter. Points are rounded
// before they are subtracted, so that no error builds up.
func svgPath(path vg.Path) string {
	var (
		out       strings.Builder
		at, start vg.Point
	)
	for _, c := range path {
		if c.Type == vg.CloseComp {
			out.WriteByte('z')
			at = start
			continue
		}
		command := "lqc"[len(c.Control)]
		if c.Type == vg.MoveComp || out.Len() == 0 {
			command, start = 'm', hundredths(c.Pos)
		}
		out.WriteByte(command)
		var offsets []vg.Length
		for _, control := range c.Control {
			offset := hundredths(control).Sub(at)
			offsets = append(offsets, offset.X, offset.Y)
		}
		offset := hundredths(c.Pos).Sub(at)
		out.WriteString(strings.ReplaceAll(lengthList(append(offsets, offset.X, offset.Y)), " -", "-"))
		at = hundredths(c.Pos)
	}
	return out.String()
}

func hundredths(p vg.Point) vg.Point {
	return vg.Point{X: vg.Length(math.Round(100*p.X.Points()) / 100), Y: vg.Length(math.Round(100*p.Y.Points()) / 100)}
}

func lengthList(lengths []vg.Length) string {
	texts := lists.Map(lengths, func(l vg.Length) string { return decimal(l, 2) })
	return strings.Join(texts, " ")
}
