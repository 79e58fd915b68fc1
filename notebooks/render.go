package notebooks

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"strings"

	"gonum.org/v1/plot"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/cellpipe"
	"github.com/auditgame/auditgame/plotting"
)

const (
	plainText = "text/plain"
	htmlText  = "text/html"
	svgImage  = "image/svg+xml"
	pngImage  = "image/png"

	mostRows = 60
	// largestSVG is where a figure of very many marks is smaller as pixels.
	largestSVG = 512 << 10
)

// render returns an item in each format that suits it, always with plain text.
func render(item any) (cellpipe.Bundle, error) {
	if isNil(item) {
		return nil, errNil
	}
	switch item := item.(type) {
	case cellpipe.Bundle:
		return item, nil
	case *plotting.Figure:
		return renderFigure(item)
	case *plot.Plot:
		return renderFigure(plotting.NewFigure(item))
	case error:
		return nil, item
	case interface{ HTML() string }:
		return cellpipe.Bundle{htmlText: item.HTML(), plainText: fmt.Sprint(item)}, nil
	case interface{ Table() *frames.Frame }:
		return render(turned(item.Table()))
	}
	if table, err := frames.From(item).Frame(); err == nil {
		return renderTable(table)
	} else if !errors.Is(err, frames.ErrNoTable) {
		return nil, err
	}
	_, printsItself := item.(fmt.Stringer)
	if !printsItself && reflect.TypeOf(item).Kind() == reflect.Func {
		item = fmt.Sprintf("%T: add (…) to call it", item) // fmt would print its address.
	}
	return cellpipe.Bundle{plainText: strings.TrimSuffix(fmt.Sprint(item), "\n")}, nil
}

func renderTable(table *frames.Frame) (cellpipe.Bundle, error) {
	if table.Len() > mostRows {
		note := fmt.Sprintf("The first %d of %d rows.", mostRows, table.Len())
		return render(table.Chain().Head(mostRows).WithNotes(note))
	}
	var html strings.Builder
	err := table.WriteHTML(&html)
	return cellpipe.Bundle{htmlText: html.String(), plainText: strings.TrimSuffix(table.String(), "\n")}, err
}

func renderFigure(figure *plotting.Figure) (cellpipe.Bundle, error) {
	var image bytes.Buffer
	if err := figure.WriteSVG(&image); err != nil {
		return nil, err
	}
	data := cellpipe.Bundle{plainText: caption(figure)}
	if image.Len() <= largestSVG {
		data[svgImage] = image.String()
		return data, nil
	}
	image.Reset()
	err := figure.WritePNG(&image)
	data[pngImage] = image.Bytes()
	return data, err
}

// caption stands in for a figure where pictures cannot go.
func caption(figure *plotting.Figure) string {
	var titles []string
	for _, panel := range figure.Panels {
		if panel != nil && panel.Title.Text != "" {
			titles = append(titles, panel.Title.Text)
		}
	}
	return "[figure: " + cmp.Or(figure.Title, strings.Join(titles, "; "), "untitled") + "]"
}
