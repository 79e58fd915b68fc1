package number

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/internal/testkit"
)

func TestSpellingsWithOneReading(t *testing.T) {
	for text, want := range map[string]float64{
		"0.236": 0.236, "0,236": 0.236, ".5": 0.5, "23.60%": 0.236, "23,6 %": 0.236, "%23,6": 0.236, "12.": 12,
		"20,800,000": 20_800_000, "20.800.000": 20_800_000, "20\u00a0800\u202f000": 20_800_000, "20’800": 20_800,
		"1,234.5": 1234.5, "1.234,5": 1234.5, "1 234,5": 1234.5, "12,34,567": 1_234_567, "1234,567": 1234.567,
		"5.120E-01": 0.512, "1,250e+3": 1250, "−3": -3, "+3": 3, "０．５": 0.5, " 7 ": 7,
	} {
		n, err := Parse(text)
		if err != nil || n.Value('.') != want || n.Value(',') != want {
			t.Errorf("Parse(%q) = %+v, %v; want %v", text, n, err, want)
		}
	}
}

func TestSpellingsWithTwoReadings(t *testing.T) {
	for text, want := range map[string][2]float64{"1,250": {1250, 1.25}, "12.500": {12.5, 12_500}} {
		n, err := Parse(text)
		if got := [2]float64{n.Value('.'), n.Value(',')}; err != nil || got != want {
			t.Errorf("Parse(%q) gives %v, %v; want %v", text, got, err, want)
		}
	}
}

func TestMissing(t *testing.T) {
	for _, text := range []string{"", "N/A", "n/a", "NA", "#N/A", "NaN", "–", "null"} {
		if n, err := Parse(text); err != nil || !math.IsNaN(n.Value('.')) {
			t.Errorf("Parse(%q) = %+v, %v; want missing", text, n, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, text := range []string{"inf", "1e999", "0x10", "1_000", "#DIV/0!", "about 5", "<0.1%", "0.05%-0.06%", "1,2,3",
		"1 2", "1,234 567", "12²", "½", "5%%", "1.2.3", "0.5*", "1,234.567,8", "1.2M"} {
		if n, err := Parse(text); err == nil {
			t.Errorf("Parse(%q) = %+v; want an error", text, n)
		}
	}
}

func TestFormattedNumbersComeBack(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		want := rapid.Float64Range(-1e12, 1e12).Draw(t, "value")
		mark := rapid.SampledFrom([]byte(".,")).Draw(t, "mark")
		n, err := Parse(strings.ReplaceAll(strconv.FormatFloat(want, 'g', -1, 64), ".", string(mark)))
		if err != nil || n.Value(mark) != want {
			t.Fatalf("got %+v, %v", n, err)
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"1,234.5", "23,6 %", "-1.5e-3", "N/A"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		n, err := Parse(text)
		if err != nil || n.Missing {
			return
		}
		got := n.Value('.')
		if math.IsNaN(got) || math.IsInf(got, 0) {
			t.Errorf("%q gives %v", text, got)
		}
		if want, err := strconv.ParseFloat(text, 64); err == nil && got != want {
			t.Errorf("%q gives %v; strconv gives %v", text, got, want)
		}
	})
}
