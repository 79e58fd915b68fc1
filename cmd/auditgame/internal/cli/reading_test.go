package cli

import (
	"fmt"
	"maps"
	"math"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/internal/option"
)

var wordOfLine = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|\S+`)

func wordsOf(line string) []string {
	words := wordOfLine.FindAllString(line, -1)
	for i, word := range words {
		if text, err := strconv.Unquote(word); err == nil {
			words[i] = text
		}
	}
	return words
}

// readLine reads what a command line of fit or audit names, without the cost of
// its figures. It returns the data, and the notes and warnings or else the error.
func readLine(line string) (data, message string) {
	words, cmd := wordsOf(line), &cobra.Command{}
	var series records.SeriesColumns
	cmd.Flags().StringVar(&series.Value, "value", "", "")
	cmd.Flags().StringVar(&series.Total, "total", "", "")
	d, history := addDataFlags(cmd), addHistoryFlags(cmd)
	err := cmd.ParseFlags(words[1:])
	if err == nil {
		err = d.takeFiles(cmd, cmd.Flags().Args())
	}
	if err != nil {
		return "", option.Words(err, option.Terminal)
	}
	series.Time, history.Time = d.time, d.time
	switch {
	case d.by != "" && words[0] == "fit":
		groups, err := records.ReadSeriesBy(d.File, series, d.by)
		return showGroups(groups, err, showSeries)
	case d.by != "":
		groups, err := records.ReadHistoryBy(d.File, *history, d.by)
		return showGroups(groups, err, showHistory)
	case words[0] == "fit":
		s, err := records.ReadSeries(d.File, series)
		if err != nil {
			return "", option.Words(err, option.Terminal)
		}
		return showSeries(s), strings.Join(slices.Concat(s.Notes, s.Warnings), "\n")
	}
	h, err := records.ReadHistory(d.File, *history)
	if err != nil {
		return "", option.Words(err, option.Terminal)
	}
	return showHistory(h), strings.Join(slices.Concat(h.Notes, h.Warnings), "\n")
}

// showSeries writes period=value/size.
func showSeries(s *records.Series) string {
	var items []string
	for i, period := range s.Periods {
		item := fmt.Sprintf("%s=%.6g", period, s.Values[i])
		if s.Sizes != nil {
			item += fmt.Sprintf("/%.0f", s.Sizes[i])
		}
		items = append(items, item)
	}
	return strings.Join(items, " ")
}

// showHistory writes period=report:reference/n.
func showHistory(h *records.History) string {
	var items []string
	for _, r := range h.Rounds {
		reference := math.NaN()
		if r.Audited {
			reference = r.Reference
		}
		items = append(items, fmt.Sprintf("%s=%.6g:%.6g/%d", r.Period, r.Reported, reference, r.N))
	}
	return strings.ReplaceAll(strings.Join(items, " "), "NaN", "-")
}

func showGroups[T any](groups *records.Groups[T], err error, show func(*T) string) (data, message string) {
	if err != nil {
		return "", option.Words(err, option.Terminal)
	}
	var items []string
	messages := groups.Notes
	for _, g := range groups.List {
		if g.Err != nil {
			items, messages = append(items, g.Name+": failed"), append(messages, option.Words(g.Err, option.Terminal))
		} else {
			items = append(items, g.Name+": "+show(g.Data))
			messages = append(messages, reflect.ValueOf(*g.Data).FieldByName("Warnings").Interface().([]string)...)
		}
	}
	return strings.Join(items, "; "), strings.Join(messages, "\n")
}

// reading is a command line with its right result. Want is empty for a refusal, and
// says is part of the refusal or of a note. Remedies holds flags that the message
// must offer, each with the result of adding them to the line.
type reading struct {
	files      string // Contents with | for a line end, and " + " between a.csv, b.csv and so on.
	line       string
	want, says string
	remedies   map[string]string
}

// offered matches a flag with a value to be typed as it stands.
var offered = regexp.MustCompile(`--(scale|decimal|date-order|frequency|fiscal-start) [a-z0-9=,_-]*[a-z0-9]|--[a-z-]+ ("[^"]*"|[0-9]+)`)

func (r reading) check(t *testing.T) {
	t.Helper()
	if r.files != "" {
		t.Chdir(t.TempDir())
		for i, content := range strings.Split(r.files, " + ") {
			name := wordsOf(r.line)[i+1]
			if err := os.WriteFile(name, []byte(strings.ReplaceAll(content, "|", "\n")), 0o666); err != nil {
				t.Fatal(err)
			}
		}
	}
	got, message := readLine(r.line)
	if got != r.want || !strings.Contains(message, r.says) {
		t.Fatalf("got %q with %q\nwant %q with %q", got, message, r.want, r.says)
	}
	followed := strings.Join(slices.Collect(maps.Keys(r.remedies)), " ")
	for _, flag := range offered.FindAllString(message, -1) {
		if !strings.Contains(followed, flag) && flag != "--scale names" {
			t.Errorf("no test follows the remedy %s of %q", flag, message)
		}
	}
	for remedy, want := range r.remedies {
		if !strings.Contains(message, remedy) {
			t.Errorf("%q does not offer %s", message, remedy)
		}
		if got, next := readLine(r.line + " " + remedy); got != want {
			t.Errorf("with %s: got %q with %q, want %q", remedy, got, next, want)
		}
	}
}

func checkReadings(t *testing.T, readings map[string]reading) {
	for name, r := range readings {
		t.Run(name, r.check)
	}
}
