package cell

import (
	"regexp"
	"strings"
	"sync"
)

// slip is a habit of R or Python, or a newcomer's mistake. Its pattern sees one error of the compiler,
// then " | " and the line at fault with its strings emptied. The hint may use the pattern's groups.
type slip struct {
	pattern *regexp.Regexp
	hint    string
}

func on(pattern, hint string) slip { return slip{regexp.MustCompile("(?s)" + pattern), hint} }

const (
	syntax  = `(?:expected|illegal|missing|must be).* \| ` // The line does not parse.
	aName   = `([\pL_][\pL\pN_]*)`
	aTable  = `(?:\*frames\.Frame|frames\.Chain)`
	columns = `For a column, write notebooks.Must(f.Floats("name")). ` +
		`For a smaller table, write f.Chain().Select("a", "b") or f.Chain().Where("name", value).`
	declare = "To make a variable, write $1 := VALUE below %%, or var $1 = VALUE above it."
	noSetUp = "There is nothing to load: frames has the tables, plotting the charts, and stat the statistics."
	aFunc   = "A function is written func double(x float64) float64 { return 2 * x }, and goes above %%."
	aSlice  = `Write a list as []float64{1, 2} or []string{"a", "b"}. Verbs take plain names: Select("a", "b").`
	aPower  = "For a power, write math.Pow(x, 2)."
	aLoop   = "To go through values, write for _, x := range xs { … }; to count from 0, for i := range 10 { … }."
	aFilter = `To choose rows, write Where("name", value), ` +
		`or Filter(func(r frames.Row) bool { return r.Float("rate") > 0.5 }).`
	firstAndLast = "The first element is xs[0], and the last is xs[len(xs)-1]."
	aChart       = `For a chart, write notebooks.Show(plotting.Chart{X: "a", Y: "b"}.Lines(f)).`
	intoText     = `To put a value into text, write fmt.Sprintf("rate %v", rate).`
	toSee        = "To see a value, write notebooks.Show(VALUE)."
	andOr        = "Write && for and, and || for or."
)

// slips are in order: an error gets the first that fits.
var slips = sync.OnceValue(func() []slip {
	return []slip{
		// Calls that return an error.
		on(`1 variable but \S+ returns 2 values|, error\)\) in single-value context`,
			"If a call returns a value and an error, notebooks.Must(CALL) gives the value."),
		on(`notebooks\.Must\s+have \(error\)`,
			"This call returns only an error. To stop the cell on it, write notebooks.Show(CALL)."),
		on(`notebooks\.Must\s+have \(frames\.Chain\)|frames\.Chain does not .*MarshalBinary|frames\.Chain\) as \*frames`,
			"To get the table of a chain, write notebooks.Must(CHAIN.Frame())."),

		// Syntax.
		on(`rune literal`, `Text goes in double quotes, as in "policy".`),
		on(`escape sequence`, `In a path, write / in place of \, as in "C:/data/reports.csv".`),
		on(`unexpected \.[ ,]|expected (statement|'}'), found '\.'`,
			"To go on in the next line, put the dot at the end of the line before."),
		on(`U\+0023`, "A comment starts with //, not #."),
		on(`U\+0024`, columns),
		on(`U\+003F.* \| \?|U\+003F.*\?$`, "For help on a name, put the cursor on it and press Shift-Tab."),
		on(`missing ',' before newline`, "End this line with a comma, or move the closing bracket up to it."),
		on(`found 'else'`, "Write } else { on one line."),
		on(syntax+`(?:import \w+(?:\.\w+)*(?: as \w+)?$|from \S+ import |library\()`, noSetUp),
		on(syntax+`(?:def |.*\bfunction ?\(|.*\blambda\b)`, aFunc),
		on(`expected '\(', found .* \| func `+aName, "Move func $1 above %%, or write $1 := func(…) { … } here."),
		on(syntax+`.*(?:%>%|\|>)`, `Verbs are joined by dots, as in f.Chain().Where("firm", "A").Head(5).`),
		on(syntax+`.*(?:%in%|\bif .* in )`, `Write slices.Contains(xs, x), or for rows Where("name", "a", "b").`),
		on(syntax+`.*\bfor\b.*\bin\b`, aLoop),
		on(syntax+`while\b`, "Write for CONDITION { … } in place of while."),
		on(syntax+`.*\b(?:and|or|not)\b`, "Write && for and, || for or, and ! for not."),
		on(syntax+`(?:if|elif|else)\b.*:$|`+syntax+`(?:} )?elif\b`, "Write if x > 1 { … } else if x > 0 { … } else { … }."),
		on(syntax+`.*\bf""`, intoText),
		on(syntax+`.*[=(,] ?\[[^\]]+\]`, aSlice),
		on(syntax+`.*= ?\{`, `Write a dictionary as map[string]float64{"a": 1}.`),
		on(syntax+`.*(?:=|<-) ?\d+:\w+$`, aLoop),
		on(`(?:found '='|missing ',' in argument).* \| .*[(,] ?\w+ ?=[^=]`,
			`Arguments have no names in Go; Shift-Tab shows their order. To sort downwards, write Sort("-name").`),
		on(`found simple statement.* \| (?:} else )?if .*<-`, "To compare with a negative number, write x < -1, with a space."),
		on(`(?:operator [&|] not defined|mismatched types (?:untyped )?bool and).* \| .*(?:[<>]|[=!]=).*[^&|][&|][^&|].*(?:[<>]|[=!]=)`, andOr),
		on(`operator [&|] not defined on .*(?:of type bool|untyped bool \w+)\)|\w [&|] \w+ \(mismatched types (?:bool and|.* and bool\))`, andOr),
		on(`untyped rune constant.* as string|mismatched types string and untyped rune`, `Text goes in double quotes, as in "x".`),
		on(`found (?:assignment|simple statement|'=').* \| (?:} else )?if `, "To compare, write ==, not =."),

		// Variables.
		on(`^expected declaration.* \| `+aName+` ?(?:=|:=|<-)`, declare),
		on(`^undefined: .* \| `+aName+` ?<-`, declare),
		on(`^expected declaration.* \| ([\pL\pN_.]+)$`, "To see a value, write notebooks.Show($1) below a line of %%."),
		on(`^expected declaration`, "Statements go below a line of %%. To see a value there, write notebooks.Show(VALUE)."),
		on(`cannot send to non-channel .* \| `+aName, "To change a variable, write $1 = VALUE."),
		on(`^no new variables`, ":= makes a new variable. To change one, write = in its place."),
		on(`^declared and not used: `+aName,
			"Go refuses a variable that is never used. Write notebooks.Show($1), or _ = $1, or delete it."),
		on(`^append\(`+aName+`.* is not used|^`+aName+`\.append undefined`, "Write $1$2 = append($1$2, VALUE)."),
		on(`\) is not used`, toSee),

		// Tables.
		on(`notebooks\.Kept, cannot infer`, `Name the type that was kept, as in notebooks.Kept[*frames.Frame]("name").`),
		on(`notebooks\.Open, cannot infer`, `Name the type that was saved, as in notebooks.Open[*bench.Result]("file").`),
		on(`as func\(frames\.Row\) any value`, "Write any as the function's result: func(r frames.Row) any { … }."),
		on(`as func\(frames\.Row\) bool value`, aFilter),
		on(`cannot index .*`+aTable, columns),
		on(`cannot index .*frames\.Row`, `To read a row, write r.Float("name") or r.String("name").`),
		on(aTable+`\) for built-in len`, "For the number of rows, write f.Len()."),
		on(`cannot range over .*`+aTable, "To go through rows, write f.Each(func(r frames.Row) { … })."),
		on(`not enough arguments in call to .*\.Head\s`, "Say how many rows, as in Head(5)."),
		on(`cannot use ("[^"]*") .* as \[\]string value`, "This takes a list, even of one: []string{$1}."),
		on(`type \[\]string\) as string value in argument`, "To pass a list as several arguments, put three dots after it, as in Select(names...)."),

		// Arithmetic.
		on(`mismatched types (?:int and float64|float64 and int)|type int\) as float64 value`,
			"Go does not mix whole numbers and decimals. Write float64(n) for the whole number n."),
		on(`(?:type float64\)|float constant\)) as int value|float constant\) truncated to int`,
			"A decimal meets a whole number here. Write float64(n) for the whole number, or int(math.Round(x))."),
		on(`mismatched types (?:(?:untyped )?string and|.* and (?:untyped )?string\))`,
			`Text and numbers do not mix. To join them, write fmt.Sprint("n = ", n).`),
		on(`mismatched types (?:\[\]|.* and \[\])|operator . not defined on .*type \[\]`,
			`Arithmetic takes one number at a time. Use a loop, or for a column Derive("name", func(r frames.Row) any { … }).`),
		on(`cannot indirect.* \| .*\*\*|operator \^ not defined`, aPower),
		on(`index .* must not be negative`, firstAndLast),
		on(`non-boolean condition`, "A condition must be true or false, as in if n > 0 { … }."),
	}
})

// slipHint returns what to write for one error of the compiler, or "".
func slipHint(message, line string) string {
	subject := message + " | " + quotedPattern.ReplaceAllString(strings.TrimSpace(line), `""`)
	for _, s := range slips() {
		if match := s.pattern.FindStringSubmatchIndex(subject); match != nil {
			return string(s.pattern.ExpandString(nil, s.hint, subject, match))
		}
	}
	return ""
}
