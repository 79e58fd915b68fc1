package period_test

import (
	"strings"
	"testing"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/period"
)

func TestCalendarFillsGapsAndAddsTheNextPeriod(t *testing.T) {
	for given, want := range map[string]string{
		"1,3":                              "1,2,3,4",
		"2019,2021":                        "2019,2020,2021,2022",
		"2021Q4":                           "2021Q4,2022Q1",
		"2021H1,2022H1":                    "2021H1,2021H2,2022H1,2022H2",
		"2021-10,2021-12":                  "2021-10,2021-11,2021-12,2022-01",
		"2021-09,2021-12":                  "2021-09,2021-12,2022-03",
		"2019/2020,2020/2021":              "2019/2020,2020/2021,2021/2022",
		"2020-W52,2021-W01":                "2020-W52,2020-W53,2021-W01,2021-W02",
		"2023-11-30,2023-12-31,2024-01-31": "2023-11-30,2023-12-31,2024-01-31,2024-02-29",
		"2021-03-31,2021-06-30":            "2021-03-31,2021-06-30,2021-09-30",
		"2021-01-15,2021-02-15":            "2021-01-15,2021-02-15,2021-03-15",
		"2021-03-01,2021-03-08,2021-03-22": "2021-03-01,2021-03-08,2021-03-15,2021-03-22,2021-03-29",
		"2021-03-31":                       "",
		"2021-03-02,2021-05-17,2021-06-09": "",
		"2021,2022Q1":                      "",
		"1,500":                            "",
	} {
		periods, err := period.Parse(strings.Split(given, ","), "")
		if err != nil {
			t.Fatal(err)
		}
		labels := lists.Map(period.Calendar(periods, 100), func(p period.Period) string { return p.Label })
		if got := strings.Join(labels, ","); got != want {
			t.Errorf("%s: got %s, want %s", given, got, want)
		}
	}
}
