package notebooks

import (
	"encoding/base64"
	"fmt"
	"html"
	"strings"

	"github.com/auditgame/auditgame/internal/cellpipe"
)

// stepper writes the HTML of ShowSteps. Radio buttons choose the step, since a
// browser moves among them by mouse and arrow keys with no script.
//
// In a notebook that it does not trust, JupyterLab drops style sheets and
// disables buttons. So the markup by itself is a strip of captioned steps to
// scroll through, and only the style sheet turns that into a stepper.
type stepper struct {
	name                         string
	count                        int
	rules, buttons, slides, text strings.Builder
}

// stepperStyle stacks the steps, so that the output keeps its height. On paper
// it leaves the chosen step, under its caption.
const stepperStyle = `.ag-steps>.ag-buttons{display:flex!important;flex-wrap:wrap;gap:.3em;align-items:center}
.ag-buttons{margin:.3em 0}
.ag-buttons>b{margin-right:.4em}
.ag-buttons>label{position:relative;padding:.15em .7em;border:1px solid #8888;border-radius:4px;cursor:pointer}
.ag-buttons input{position:absolute;inset:0;width:100%;height:100%;margin:0;opacity:0;cursor:pointer}
.ag-buttons>label:has(:checked){background:#0b62a4;border-color:#0b62a4;color:#fff}
.ag-buttons>label:has(:focus-visible){outline:2px solid #56b4e9;outline-offset:1px}
.ag-steps>.ag-slides{display:grid!important}
.ag-slides>div{grid-area:1/1;min-width:0;visibility:hidden}
.ag-slides img{max-width:100%}
@media screen{.ag-slides>div>.ag-caption{display:none}}
@media print{.ag-steps>.ag-buttons{display:none!important}}
`

// The form keeps each stepper's buttons apart from the others', and its method
// makes Enter do nothing.
const stepperFrame = `<form class="ag-steps" method="dialog" autocomplete="off">
<style>%[1]s</style>
<div class="ag-buttons" role="radiogroup" aria-label="%[2]s" style="display:none"><b>%[2]s</b>
%[3]s</div>
<div class="ag-slides" style="display:flex;gap:24px;overflow-x:auto">
%[4]s</div>
</form>`

// The data attribute keeps JupyterLab's shortcuts off the arrow keys, and off no others.
const stepperButton = `<label><input type="radio" name="step" data-lm-suppress-shortcuts="true" ` +
	`onkeydown="this.toggleAttribute('data-lm-suppress-shortcuts',event.key.startsWith('Arrow'))"%s>%s</label>` + "\n"

func (s *stepper) add(label string, outputs []cellpipe.Bundle) {
	s.count++
	checked := ""
	if s.count == 1 {
		checked = " checked"
	}
	fmt.Fprintf(&s.rules, ".ag-steps:has(.ag-buttons>label:nth-of-type(%[1]d)>:checked)"+
		">.ag-slides>:nth-child(%[1]d){visibility:visible}\n", s.count)
	fmt.Fprintf(&s.buttons, stepperButton, checked, html.EscapeString(label))

	caption := s.name + " = " + label
	fmt.Fprintln(&s.text, caption)
	s.slides.WriteString(`<div style="flex-shrink:0">`)
	fmt.Fprintf(&s.slides, `<div class="ag-caption"><b>%s</b></div>`, html.EscapeString(caption))
	for _, output := range outputs {
		fmt.Fprintln(&s.text, output[plainText])
		fmt.Fprintf(&s.slides, "\n<div>%s</div>", asHTML(output))
	}
	s.slides.WriteString("</div>\n")
}

func (s *stepper) bundle() cellpipe.Bundle {
	style := stepperStyle + s.rules.String()
	return cellpipe.Bundle{
		htmlText:  fmt.Sprintf(stepperFrame, style, html.EscapeString(s.name), &s.buttons, &s.slides),
		plainText: strings.TrimSuffix(s.text.String(), "\n"),
	}
}

// asHTML makes a figure an img element, which JupyterLab shows even where it
// would drop an svg element.
func asHTML(output cellpipe.Bundle) string {
	text := html.EscapeString(fmt.Sprint(output[plainText]))
	for _, mime := range []string{svgImage, pngImage} {
		if image, ok := output[mime]; ok {
			encoded := base64.StdEncoding.EncodeToString(fmt.Appendf(nil, "%s", image))
			return fmt.Sprintf(`<img alt="%s" src="data:%s;base64,%s">`, text, mime, encoded)
		}
	}
	if markup, ok := output[htmlText].(string); ok {
		return markup
	}
	return "<pre>" + text + "</pre>"
}
