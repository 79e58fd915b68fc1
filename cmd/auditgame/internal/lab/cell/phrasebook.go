package cell

import (
	"regexp"
	"slices"
	"strings"
)

// phrase gives our words for names from R, pandas or NumPy.
type phrase struct{ theirs, hint string }

// functions are for a name that is undefined. Notebooks of earlier releases define must and ctx.
var functions = []phrase{
	{"must", "Write notebooks.Must in place of must."},
	{"ctx", "Write context.Background() in place of ctx."},
	{"gota dataframe", needsGota},
	{"True False TRUE FALSE", "Write true and false in small letters."},
	{"None NULL NA NaN", `A missing number is math.NaN(), and nothing is nil. In a row, ask r.Missing("name").`},
	{"library require", noSetUp},
	{"pd read read_csv", `To read a table, write notebooks.Must(frames.ReadFile("file.csv")).`},
	{"np", "Numbers are in math, as in math.Sqrt(x), and statistics in stat, as in stat.Mean(xs, nil)."},
	{"plt sns ggplot hist", aChart},
	{"c list", aSlice},
	{"seq", aLoop},
	{"function", aFunc},
	{"cat display View Show", toSee},
	{"paste paste0 str sprintf", intoText},
	{"mean sd sum", "For a list, write stat.Mean(xs, nil), stat.StdDev(xs, nil) or floats.Sum(xs). " + summaries},
	{"sqrt abs exp log round", "Write math.Sqrt, math.Abs, math.Exp, math.Log or math.Round."},
	{"length", "For the length of a list, write len(xs)."},
	{"float", "Write float64 in place of float."},
}

const summaries = `For a table, write f.Chain().GroupBy("firm").Summarise(frames.Mean("rate"), frames.Count()).`

// verbs are for a method that a table lacks, or a function of that name. Case and _ are ignored.
var verbs = []phrase{
	{"describe summary info", "For a summary of each column, write f.Chain().Describe()."},
	{"head", "For the first rows, write f.Chain().Head(5)."},
	{"tail", `For the last rows, sort downwards: f.Chain().Sort("-name").Head(5).`},
	{"shape nrow ncol dim colnames", "f.Len() counts the rows, and f.Names() lists the columns."},
	{"sort sortvalues arrange", `To sort, write f.Chain().Sort("name"), or "-name" for downwards.`},
	{"mutate assign apply", `To compute a column, write f.Chain().Derive("name", func(r frames.Row) any { … }).`},
	{"filter query subset", aFilter},
	{"loc iloc", columns},
	{"groupby summarise summarize agg aggregate mean sum count size valuecounts", summaries},
	{"merge innerjoin", `To join tables, write f.Chain().Join(other, "key"), or LeftJoin.`},
	{"unique dropduplicates", `For the different values, write f.Chain().Distinct("name").`},
	{"dropna", `To drop missing values, write Filter(func(r frames.Row) bool { return !r.Missing("name") }).`},
	{"melt pivotlonger pivotwider pivottable", "Unpivot makes a chain longer, and Pivot makes it wider."},
	{"tocsv writecsv", `To write a file, call f.Save("file.csv").`},
	{"plot", aChart},
}

func lookUp(phrases []phrase, name string) string {
	for _, p := range phrases {
		if slices.Contains(strings.Fields(p.theirs), name) {
			return p.hint
		}
	}
	return ""
}

func verbHint(name string) string {
	return lookUp(verbs, strings.ToLower(strings.ReplaceAll(name, "_", "")))
}

var noMethodPattern = regexp.MustCompile(`\(type \*?frames\.(Frame|Chain|ChainGroups) has no field or method (\w+)\)`)

// methodHint is for a method that a table lacks. The compiler itself points out a wrong case.
func methodHint(message string) string {
	match := noMethodPattern.FindStringSubmatch(message)
	if match == nil {
		return ""
	}
	kind, method := match[1], match[2]
	switch hint := verbHint(method); {
	case hint != "":
		return hint
	case kind == "ChainGroups":
		return summaries
	case kind == "Chain":
		return "Tab after the dot lists a chain's verbs. For its table, write notebooks.Must(CHAIN.Frame())."
	case method == strings.ToLower(method):
		return columns
	}
	return "A table's verbs follow Chain(), as in f.Chain().Distinct(…). Tab after the dot lists them."
}
