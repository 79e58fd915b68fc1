package signs

import (
	"slices"
	"strings"
	"testing"
)

func resize(s Series, times float64, periods ...int) {
	for _, t := range periods {
		s.Sizes[t] = int(times * float64(s.Sizes[t]))
	}
}

func sized(sizes ...int) Series { return Series{Reports: make([]float64, len(sizes)), Sizes: sizes} }

func TestShrinkFindsTheFirmWhoseSampleFalls(t *testing.T) {
	firms := honest(12)
	resize(firms[0], 0.3, 20, 21, 22)
	p := NewPanel(firms, seasons)
	got := p.Shrink(firms[0])
	if !(got.P < plain) || !nearly(got.Size, 0.7, 0.03) || !slices.Equal(got.At, []int{20, 21, 22}) {
		t.Errorf("a loss of 0.7 in periods 20 to 22 gives %+v", got)
	}
	for i := 1; i < len(firms); i++ {
		if got := p.Shrink(firms[i]); !(got.P > quiet) {
			t.Errorf("firm %d keeps its sample, and gives %+v", i, got)
		}
	}
}

func TestAFallThatAllFirmsShareIsNoShrinking(t *testing.T) {
	firms := honest(12)
	for _, s := range firms {
		resize(s, 0.3, 20, 21, 22)
	}
	resize(firms[0], 0.5, 8)
	p := NewPanel(firms, seasons)
	if got := p.Shrink(firms[0]); !(got.P < plain) || !slices.Equal(got.At, []int{8}) {
		t.Errorf("the shock hides a firm's own, smaller fall in period 8: %+v", got)
	}
	for i := 1; i < len(firms); i++ {
		if got := p.Shrink(firms[i]); !(got.P > quiet) {
			t.Errorf("firm %d only follows the shock, and gives %+v", i, got)
		}
		if alone := NewPanel(firms[i:i+1], seasons).Shrink(firms[i]); !(alone.P < plain) {
			t.Errorf("without the others, the shock should look like the doing of firm %d: %+v", i, alone)
		}
	}
}

func TestShrinkExcusesFallsWithAPlainCause(t *testing.T) {
	for name, change := range map[string]func(firms []Series){
		"the same month each year": func(firms []Series) { resize(firms[0], 0.3, 7, 19, 31) },
		"the end of a peak":        func(firms []Series) { resize(firms[0], 3, 20, 21) },
		"a missing size":           func(firms []Series) { resize(firms[0], 0, 20) },
		"rounding to thousands": func(firms []Series) {
			firms[0].Sizes = slices.Repeat([]int{2000}, months)
			firms[0].Sizes[20] = 1000
		},
		"a handful of cases": func(firms []Series) {
			firms[0].Sizes = slices.Repeat([]int{9}, months)
			firms[0].Sizes[20] = 4
		},
		"failing to grow with the others": func(firms []Series) {
			firms[0].Sizes = slices.Repeat([]int{5001}, months)
			for _, s := range firms[1:] {
				resize(s, 3, 20)
			}
		},
		"swings that are usual in the panel": func(firms []Series) {
			resize(firms[0], 0.6, 20)
			for i, s := range firms[1:] {
				for t := i % 3; t < months; t += 3 {
					resize(s, 0.6, t)
				}
			}
		},
		"swings that are usual for the firm": func(firms []Series) {
			for t := 0; t < months; t += 2 {
				resize(firms[0], 0.6, t)
			}
			resize(firms[0], 0.5, 20)
		},
	} {
		firms := honest(13)
		change(firms)
		if got := NewPanel(firms, seasons).Shrink(firms[0]); !(got.P > quiet) {
			t.Errorf("%s gives %+v", name, got)
		}
	}
}

func TestShrinkAllowsForTheNumberOfPeriods(t *testing.T) {
	among := func(steps int) float64 {
		s := sized(append(slices.Repeat([]int{10_001}, steps), 7001)...)
		return NewPanel([]Series{s}, 1).Shrink(s).P
	}
	if short, long := among(20), among(60); !nearly(long/short, 3, 1e-9) {
		t.Errorf("one fall has p = %v among 20 steps, and %v among 60", short, long)
	}
}

func TestShrinkTakesSixSizes(t *testing.T) {
	five, six := sized(901, 902, 0, 903, 904, 300), sized(901, 902, 905, 903, 904, 300)
	p := NewPanel([]Series{five, six}, 1)
	if got := p.Shrink(five); !strings.Contains(got.Untested, "too short") {
		t.Errorf("five sizes give %+v", got)
	}
	if got := p.Shrink(six); got.Untested != "" || !nearly(got.Size, 1-300.0/904, 1e-12) {
		t.Errorf("six sizes give %+v", got)
	}
}

func TestOnlyADeepLastingFallAmongSteadySizesCountsForMore(t *testing.T) {
	later := func(from, to int) (periods []int) {
		for t := from; t < to; t++ {
			periods = append(periods, t)
		}
		return periods
	}
	for _, c := range []struct {
		name         string
		left         float64
		until, jumps int
		clear        bool
	}{
		{"half for good", 0.5, months, 0, true},
		{"half for four months", 0.5, 24, 0, false},
		{"a quarter for good", 0.75, months, 0, false},
		{"half for good, where others double", 0.5, months, 2, false},
	} {
		firms := honest(20)
		resize(firms[0], c.left, later(20, c.until)...)
		for i := range c.jumps {
			resize(firms[1+i], 2, later(10+i, months)...)
		}
		if got := NewPanel(firms, seasons).Shrink(firms[0]); (got.P < 1e-7) != c.clear {
			t.Errorf("%s gives %+v", c.name, got)
		}
	}
}
