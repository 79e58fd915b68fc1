package frames

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

func escapeLaTeX(text string) string {
	var out strings.Builder
	var previous rune
	for _, r := range printable(text) {
		if r == '-' && previous == '-' {
			out.WriteString("{}") // Two hyphens would merge into a dash.
		}
		out.WriteString(latexRune(r))
		previous = r
	}
	return out.String()
}

func latexRune(r rune) string {
	if command, ok := latexText[r]; ok {
		return command
	}
	if command, ok := latexMath[r]; ok {
		return "$" + command + "$"
	}
	if i := slices.Index(superscripts, r); i >= 0 {
		return "$^{" + scriptLetters[i:i+1] + "}$"
	}
	if i := slices.Index(subscripts, r); i >= 0 {
		return "$_{" + scriptLetters[i:i+1] + "}$"
	}
	switch {
	case r < unicode.MaxASCII, r >= 'À' && r <= 'ž' && !strings.ContainsRune(unsetLatin, r):
		return string(r)
	case unicode.IsSpace(r):
		return "~"
	}
	return fmt.Sprintf("{[}U+%04X{]}", r)
}

const (
	scriptLetters = "0123456789+-=()nit"
	// unsetLatin are the accented letters that LaTeX's default encoding lacks.
	unsetLatin = "ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų"
)

// These follow the order of scriptLetters.
var (
	superscripts = []rune("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱᵗ")
	subscripts   = []rune("₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₙᵢₜ")
)

var latexText = map[rune]string{
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
	'^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '|': `\textbar{}`, '`': `\textasciigrave{}`,
	'"': `\texttt{"}`,
	// At the start of a row, these would be read as part of the \\ before.
	'[': `{[}`, ']': `{]}`, '*': `{*}`,
	'–': `\textendash{}`, '—': `\textemdash{}`, '‘': "{`}", '’': `'`, '“': "{``}", '”': `''`, '…': `\dots{}`,
	'§': `\S{}`, '¶': `\P{}`, '†': `\dag{}`, '‡': `\ddag{}`, '©': `\copyright{}`, '®': `\textregistered{}`,
	'£': `\pounds{}`, '€': `\texteuro{}`, '¥': `\textyen{}`, '‰': `\textperthousand{}`,
	'¡': `\textexclamdown{}`, '¿': `\textquestiondown{}`, '½': `1/2`, '¼': `1/4`, '¾': `3/4`,
	'Α': "A", 'Β': "B", 'Ε': "E", 'Ζ': "Z", 'Η': "H", 'Ι': "I", 'Κ': "K", 'Μ': "M", 'Ν': "N", 'Ο': "O",
	'Ρ': "P", 'Τ': "T", 'Χ': "X",
}

var latexMath = map[rune]string{
	'<': `<`, '>': `>`, '−': `-`, '±': `\pm`, '∓': `\mp`, '×': `\times`, '÷': `\div`, '·': `\cdot`, '•': `\bullet`,
	'≤': `\leq`, '≥': `\geq`, '≠': `\neq`, '≈': `\approx`, '∼': `\sim`, '≡': `\equiv`, '∝': `\propto`,
	'≪': `\ll`, '≫': `\gg`, '«': `\ll`, '»': `\gg`, '∞': `\infty`, '√': `\surd`, '∑': `\Sigma`, '∂': `\partial`,
	'∈': `\in`, '∉': `\notin`, '⊂': `\subset`, '∪': `\cup`, '∩': `\cap`, '∅': `\emptyset`, '°': `^\circ`, '′': `'`,
	'→': `\rightarrow`, '←': `\leftarrow`, '↔': `\leftrightarrow`, '⇒': `\Rightarrow`, '↑': `\uparrow`,
	'↓': `\downarrow`,
	'✓': `\surd`, '✗': `\times`,
	'α': `\alpha`, 'β': `\beta`, 'γ': `\gamma`, 'δ': `\delta`, 'ε': `\varepsilon`, 'ϵ': `\epsilon`, 'ζ': `\zeta`,
	'η': `\eta`, 'θ': `\theta`, 'ι': `\iota`, 'κ': `\kappa`, 'λ': `\lambda`, 'μ': `\mu`, 'µ': `\mu`, 'ν': `\nu`,
	'ξ': `\xi`, 'ο': `o`, 'π': `\pi`, 'ρ': `\rho`, 'σ': `\sigma`, 'ς': `\varsigma`, 'τ': `\tau`, 'υ': `\upsilon`,
	'φ': `\varphi`, 'ϕ': `\phi`, 'χ': `\chi`, 'ψ': `\psi`, 'ω': `\omega`,
	'Γ': `\Gamma`, 'Δ': `\Delta`, 'Θ': `\Theta`, 'Λ': `\Lambda`, 'Ξ': `\Xi`, 'Π': `\Pi`, 'Σ': `\Sigma`,
	'Υ': `\Upsilon`, 'Φ': `\Phi`, 'Ψ': `\Psi`, 'Ω': `\Omega`,
}
