package signs

import "testing"

func TestSmallSamplesShowInTheirHeaps(t *testing.T) {
	for _, c := range []struct {
		name  string
		extra map[int]int // reports beyond ten, by tenth of a point
		want  bool
	}{
		{"an even spread", nil, false},
		{"a heap on the target", map[int]int{900: 200, 893: 200}, false},
		{"small heaps on sevenths, ninths and elevenths", map[int]int{714: 8, 727: 8, 778: 8, 818: 8, 857: 8}, true},
		{"large heaps on other values", map[int]int{742: 200, 763: 200}, true},
	} {
		var filings []filing
		for at := 700; at < 1000; at++ {
			for range 10 + c.extra[at] {
				filings = append(filings, filing{share: float64(at) / 1000, cluster: len(filings)})
			}
		}
		if got := heapsElsewhere(filings, 0.9); got != c.want {
			t.Errorf("%s gives %v", c.name, got)
		}
	}
}
