package draws

import (
	"slices"
	"strings"
	"testing"
)

func TestCalendars(t *testing.T) {
	for _, c := range []struct {
		name, labels, named, want string
		places                    []int
		uneven                    bool
	}{
		{"one more period", "2023Q3,2023Q4", "", "2023Q3,2023Q4,2024Q1", []int{0, 1}, false},
		{"a gap is filled", "2023-11,2023-12,2024-02", "", "2023-11,2023-12,2024-01,2024-02,2024-03",
			[]int{0, 1, 3}, false},
		{"any order, and repeats", "2022,2020,2022,2021", "", "2020,2021,2022,2023", []int{2, 0, 2, 1}, false},
		{"numbered rounds", "9,11", "", "9,10,11,12", []int{0, 2}, false},
		{"spellings agree", "Q1 2024,Q2 2024", "2024-Q2", "2024Q1,2024Q2,2024Q3", []int{0, 1, 1}, false},
		{"named periods widen it", "2021,2022", "2019,2024", "2019,2020,2021,2022,2023,2024,2025",
			[]int{2, 3, 0, 5}, false},
		{"no cadence", "2024-01-08,2024-01-01,2024-01-18,2024-01-08", "",
			"2024-01-01,2024-01-08,2024-01-18,after 2024-01-18", []int{1, 0, 2, 1}, true},
		{"no cadence, and a named period", "2024-01-01,2024-01-08,2024-01-18", "2024-02-02",
			"2024-01-01,2024-01-08,2024-01-18,2024-02-02,after 2024-02-02", []int{0, 1, 2, 3}, true},
		{"a record's own periods may overlap", "2024-01-08,2024-01,2024-01-18", "",
			"2024-01,2024-01-08,2024-01-18,after 2024-01-18", []int{1, 0, 2}, true},
		{"no periods", "pilot,main,pilot", "main,extra", "pilot,main,extra,after extra", []int{0, 1, 0, 1, 2}, true},
		{"blank labels stay apart", ",,pilot", "", ",,pilot,after pilot", []int{0, 1, 2}, true},
	} {
		got, err := LayOut(split(c.labels), split(c.named))
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if !slices.Equal(got.Labels, split(c.want)) || !slices.Equal(got.Places, c.places) || got.Uneven != c.uneven {
			t.Errorf("%s: the calendar is %+v, want %+v", c.name, *got, Calendar{split(c.want), c.places, c.uneven})
		}
	}
}

func TestANamedPeriodMustBeLikeTheRecords(t *testing.T) {
	for _, c := range []struct{ name, labels, named string }{
		{"no period", "2024Q1,2024Q2", "soon"},
		{"another length", "2024Q1,2024Q2", "2024-11"},
		{"off the cadence", "2024-01-01,2024-01-08,2024-01-15", "2024-01-25"},
		{"an overlap", "2024-01-01,2024-01-08,2024-01-18", "2024-01"},
	} {
		labels := split(c.labels)
		_, err := LayOut(labels, []string{c.named})
		if err == nil || !strings.Contains(err.Error(), "like the record's "+labels[len(labels)-1]) ||
			!strings.Contains(err.Error(), c.named) {
			t.Errorf("%s: the error is %v, want one with the record's last period and %s", c.name, err, c.named)
		}
	}
}

func split(list string) []string {
	if list == "" {
		return nil
	}
	return strings.Split(list, ",")
}
