package signs

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func lowerWhenAudited(s Series, by float64) {
	for t, audited := range s.Audited {
		if audited {
			s.Reports[t] -= by
		}
	}
}

// marked returns a firm with an audit wherever the pattern has an x.
func marked(pattern string, reports ...float64) Series {
	s := Series{Reports: reports, Sizes: make([]int, len(reports))}
	for _, mark := range pattern {
		s.Audited = append(s.Audited, mark == 'x')
	}
	return s
}

func TestDipFindsTheFirmThatBehavesWhenAudited(t *testing.T) {
	firms := honest(12)
	lowerWhenAudited(firms[0], 0.05)
	lowerWhenAudited(firms[1], -0.05)
	p := NewPanel(firms, seasons)
	if got := p.Dip(firms[0]); got.Untested != "" || !(got.P < plain) || !nearly(got.Size, 0.05, 0.005) {
		t.Errorf("a dip of 0.05 gives %+v", got)
	}
	for i := 1; i < len(firms); i++ {
		if got := p.Dip(firms[i]); !(got.P > quiet) {
			t.Errorf("firm %d has no dip, and gives %+v", i, got)
		}
	}
}

func TestAShockInTheAuditedMonthsIsNoDip(t *testing.T) {
	firms := honest(12)
	for i, s := range firms {
		lowerWhenAudited(s, 0.05*[]float64{0.5, 1, 1, 1.5}[i%4]) // It hits some harder than others.
	}
	p := NewPanel(firms, seasons)
	for i, s := range firms {
		if got := p.Dip(s); !(got.P > quiet) || !nearly(got.Size, 0, 0.005) {
			t.Errorf("firm %d only follows the shock, and gives %+v", i, got)
		}
		if alone := NewPanel(firms[i:i+1], seasons).Dip(s); !(alone.P < plain) {
			t.Errorf("without the others, the shock should look like a dip of firm %d: %+v", i, alone)
		}
	}
}

func TestAShockExcusesAtMostTwiceItsSize(t *testing.T) {
	firms := honest(12)
	for _, s := range firms {
		lowerWhenAudited(s, 0.02)
	}
	lowerWhenAudited(firms[0], 0.08)
	if got := NewPanel(firms, seasons).Dip(firms[0]); !(got.P < plain) || !nearly(got.Size, 0.10-2*0.02, 0.005) {
		t.Errorf("a dip of 0.10 in a shock of 0.02 gives %+v", got)
	}
}

func TestARiseOfTheOthersExcusesNoDip(t *testing.T) {
	firms := honest(12)
	lowerWhenAudited(firms[0], 0.05)
	for _, s := range firms[1:] {
		lowerWhenAudited(s, -0.05)
	}
	if got := NewPanel(firms, seasons).Dip(firms[0]); !(got.P < plain) || !nearly(got.Size, 0.05, 0.005) {
		t.Errorf("a dip of 0.05 against the panel gives %+v", got)
	}
}

func TestDipIsStudentsTest(t *testing.T) {
	// The tail at three degrees has a closed form.
	tail := func(score float64) float64 {
		x := score / math.Sqrt(3)
		return 0.5 - (math.Atan(x)+x/(1+x*x))/math.Pi
	}
	const spread = 0.0014 / 3 // the variance of 0.01, 0.02, 0.03 and 0.06
	for _, c := range []struct {
		name     string
		firm     Series
		variance float64
		at       []int
	}{
		{"below a rising line", marked(".x..x..xx..x.", .50, .50, .52, .53, .52, .55, .56, .55, .54, .59, .60, .55, .62),
			spread, []int{1, 4, 7, 8, 11}},
		{"across a missing report", marked("..x..x..x..x.", .5, math.NaN(), .51, .53, .5, .48, .5, .5, .47, .5, .5, .44, .5),
			spread, []int{2, 5, 8, 11}},
		{"with three shared neighbours", marked(".x.x.x.x.", .5, .49, .5, .48, .5, .47, .5, .44, .5),
			spread * (1 + 3.0/8), []int{1, 3, 5, 7}},
		{"equal but for rounding", marked(".x..x..x..x.", .5, .47, .5, .5, .47, .5, .5, .47, .5, .5, .47, .5),
			0.01 * 0.01 / 8, []int{1, 4, 7, 10}},
	} {
		got, want := NewPanel([]Series{c.firm}, 1).Dip(c.firm), tail(0.03/math.Sqrt(c.variance/4))
		if !nearly(got.P, want, 1e-12) || !nearly(got.Size, 0.03, 1e-12) || !slices.Equal(got.At, c.at) {
			t.Errorf("%s: %+v, want a dip of 0.03 at %v with p = %v", c.name, got, c.at, want)
		}
	}
}

func TestDipSaysWhyItCannotTest(t *testing.T) {
	for _, c := range []struct {
		pattern string
		seasons int
		want    string
	}{
		{"............", 1, "no period is marked"},
		{"x..x..x..x..x", 1, "too short"},     // The first and last have one neighbour.
		{".x..x..x..xxxxxx.", 1, "too short"}, // The neighbours of the last run are too far apart.
		{".x.x.x.x.x.x.", 4, "one time of the year"},
	} {
		s := marked(c.pattern, honest(1)[0].Reports[:len(c.pattern)]...)
		if got := NewPanel([]Series{s}, c.seasons).Dip(s); !strings.Contains(got.Untested, c.want) {
			t.Errorf("%s gives %+v, want %q", c.pattern, got, c.want)
		}
	}
}
