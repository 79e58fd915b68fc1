package cli

import (
	"fmt"
	"strings"
	"testing"
)

type remedies = map[string]string

const (
	asFractions = "2021=0.4 2022=0.5 2023=0.7"
	asPercent   = "2021=0.004 2022=0.005 2023=0.007"
)

var eitherScale = remedies{"--scale fraction": asFractions, "--scale percent": asPercent}

func TestFilesThatWereOnceMisread(t *testing.T) {
	t.Chdir("testdata/layouts")
	checkReadings(t, map[string]reading{
		"amounts": {
			line: `fit amounts-below-one.csv --value "recovered ($M)" --total "owed ($M)"`,
			want: "2022=0.8 2023=0.5 2024=0.75", says: "no sample size",
		},
		"other region": {line: "fit percent-below-one.csv --value error_rate --where region=West", says: "line 2 has 3.9", remedies: remedies{
			"--scale percent": "2022=0.002 2023=0.004 2024=0.005", "--scale fraction": "2022=0.2 2023=0.4 2024=0.5",
		}},
		"row label":      {line: "fit percent-in-row-label.csv --where Country=Aland", says: "(% of cases)", remedies: eitherScale},
		"units row":      {line: "fit percent-in-units-row.csv", remedies: eitherScale},
		"literal format": {line: "fit literal-percent-format.xlsx", want: asPercent},
		"sub-columns": {line: "fit years-over-subcolumns.csv --where Firm=Acme", says: `"Target", "Actual"`, remedies: remedies{
			`--value "Actual"`: "2021=0.81 2022=0.78 2023=0.74",
		}},
		"fiscal months": {line: `fit fiscal-year-month.csv --time "Fiscal Year,Month"`, remedies: remedies{
			"--fiscal-start oct": "2021-10=0.6 2021-11=0.61 2021-12=0.62 2022-01=0.63 2022-02=0.64 2022-03=0.65 " +
				"2022-04=0.66 2022-05=0.67 2022-06=0.68 2022-07=0.69 2022-08=0.7 2022-09=0.71",
			"--fiscal-start jan": "2022-01=0.63 2022-02=0.64 2022-03=0.65 2022-04=0.66 2022-05=0.67 2022-06=0.68 " +
				"2022-07=0.69 2022-08=0.7 2022-09=0.71 2022-10=0.6 2022-11=0.61 2022-12=0.62",
		}},
		"lost zero": {line: "fit year-dot-month.csv", want: "2021-08=0.5 2021-09=0.51 2021-10=0.52 2021-11=0.53"},
		"tiny rates": {
			line: "audit tiny-rates.csv",
			want: "2021=0.00021:0.00017/9000000 2022=0.000211:0.00012/9000000 2023=0.0002125:0.00021/9000000",
		},
		"two rows": {line: `fit two-row-header.csv --time Month --value "% on time"`, want: "2021-04-01=0.81 2021-05-01=0.79 2021-06-01=0.77"},
		"flags": {
			line: "fit status-flags.tsv --value PC,AA --scale percent",
			want: "2020=0.121 2021=0.126 2022=0.123", says: "b in 2021, p in 2022",
		},
		"no report":      {line: "audit reference-without-report.csv --n 1000", want: "2020=0.8:0.78/1000 2021=-:0.7/1000 2022=0.84:0.71/1000"},
		"above 100":      {line: "audit report-above-100.csv", want: "2020=0.95:0.58/1000 2021=1.06:0.56/1000"},
		"fiscal quarter": {line: "fit fiscal-quarter.csv", want: "2017Q4=0.61 2018Q1=0.62 2018Q2=0.64"},
		"counts":         {line: "audit counts.csv", want: "2020=0.612:0.59/1000 2021=0.64:-/1000", says: "as counts"},
		"mixed": {line: "fit mixed-frequency.csv", remedies: remedies{
			"--frequency year": "2020=0.45 2021=0.46 2022=0.39", "--frequency quarter": "2020Q1=0.41 2020Q2=0.42 2020Q3=0.49",
		}},
		"long": {line: "fit long-part-and-total.csv --value reversed --total received", want: "2022=0.04/200 2023=0.02/250 2024=0.03/300"},
	})
}

func TestUnits(t *testing.T) {
	const small = "2021,0.4|2022,0.5|2023,0.7"
	const west = "W,2021,0.4|W,2022,0.5|W,2023,0.7"
	checkReadings(t, map[string]reading{
		"heading and column agree": {files: "k,year,value_pct|E,2021,3.9|" + west, line: "fit a.csv --value value_pct --where k=W", want: asPercent, says: "scale percent"},
		"whole percentages":        {files: "k,year,value|E,2021,4|" + west, line: "fit a.csv --where k=W", remedies: eitherScale},
		"signs elsewhere":          {files: "k,year,value|E,2021,0.9%|" + west, line: "fit a.csv --where k=W", remedies: eitherScale},
		"all but one region":       {files: "k,year,value|E,2021,3.9|E,2022,4.1|" + west, line: "fit a.csv --where k!=E", remedies: eitherScale},
		"earlier periods":          {files: "year,value|2020,1.2|" + small, line: "fit a.csv --from 2021", remedies: eitherScale},
		"counts of another metric": {files: "metric,year,value|cases,2021,40|" + west, line: "fit a.csv --where metric=W", want: asFractions},
		"rate of another metric":   {files: "metric,year,value|errors,2021,3.9|" + west, line: "fit a.csv --where metric=W", remedies: eitherScale},
		"peers among counts": {
			files: "metric,k,year,value|n,W,2021,5000|n,E,2021,7000|r,E,2021,4|r,W,2021,0.4|r,W,2022,0.5|r,W,2023,0.7",
			line:  "fit a.csv --where metric=r --where k=W", remedies: eitherScale,
		},
		"other row across":  {files: "k,2021,2022,2023|E,3.9,4,5|W,0.4,0.5,0.7", line: "fit a.csv --where k=W", remedies: eitherScale},
		"other file":        {files: "year,value|2021,0.4|2022,0.5|2023,0.7 + k,year,value|E,2020,3.9", line: "fit a.csv b.csv --from 2021", remedies: eitherScale},
		"title":             {files: "Errors in per cent||year,value|" + small, line: "fit a.csv", remedies: eitherScale},
		"footnote":          {files: "year,value|" + small + "|Note: all in %", line: "fit a.csv", remedies: eitherScale},
		"interval in title": {files: "With 95% intervals|year,value|" + small, line: "fit a.csv", want: asFractions},
		"units row across":  {files: "k,2021,2022,2023|,%,%,%|W,0.4,0.5,0.7", line: "fit a.csv", remedies: eitherScale},
		"unit column":       {files: "year,unit,value|2021,%,40|2022,%,50|2023,%,70", line: "fit a.csv", want: asFractions, says: `"%"`},
		"Eurostat's code":   {files: "unit,TIME_PERIOD,OBS_VALUE|PC,2021,0.4|PC,2022,0.5|PC,2023,0.7", line: "fit a.csv", remedies: eitherScale},
		"two units": {files: "year,unit,value|2021,%,40|2022,share,0.5", line: "fit a.csv", says: "different units", remedies: remedies{
			`--where "unit=%"`: "2021=0.4",
		}},
		"per 100,000":  {files: `year,"deaths per 100,000"|2021,0.4|2022,"1,250"`, line: `fit a.csv --value #2`, want: "2021=4e-06 2022=0.0125"},
		"per mille":    {files: "year,value|2021,4‰", line: "fit a.csv", want: "2021=0.004"},
		"a percentile": {files: "year,percentile|2021,0.4", line: "fit a.csv --value percentile", want: "2021=0.4"},
		"a slip": {files: "year,value|2020,7|" + small, line: "fit a.csv", remedies: remedies{
			`--skip "2020"`: asFractions, "--scale percent": "2020=0.07 " + asPercent,
		}},

		"share or amount": {files: "year,value,all|2021,0.04,0.05", line: "fit a.csv --total all", remedies: remedies{
			"--scale fraction": "2021=0.04", "--scale amount": "2021=0.8",
		}},
		"percent or amount": {files: "year,value,all|2021,81.5,1000", line: "fit a.csv --total all", remedies: remedies{
			"--scale percent": "2021=0.815/1000", "--scale amount": "2021=0.0815",
		}},
		"rate or count": {files: "year,rate,all|2021,81,1000", line: "fit a.csv --value rate --total all", remedies: remedies{
			"--scale percent": "2021=0.81/1000", "--scale count": "2021=0.081/1000",
		}},
		"share with its size": {files: "year,value,all|2021,0.5,10", line: "fit a.csv --total all", want: "2021=0.5/10", remedies: remedies{
			"--scale count": "2021=0.05/10",
		}},
		"whole dollars":  {files: "year,value,all|2021,$40,$50", line: "fit a.csv --total all", want: "2021=0.8", says: "no sample size"},
		"currency named": {files: "year,value,owed_usd|2021,40,50", line: "fit a.csv --total owed_usd", want: "2021=0.8"},
		"two magnitudes": {files: "year,value ($K),all ($M)|2021,40,2", line: "fit a.csv --total all", want: "2021=0.02"},
		"one magnitude": {files: "year,value,all (thousands)|2021,40,50", line: "fit a.csv --total all", want: "2021=0.8/50000", remedies: remedies{
			"--scale count": "2021=0.0008/50000",
		}},
		"part above total": {files: "year,value,all|2021,170,94|2022,1,4", line: "fit a.csv --total all", says: "170 of 94", remedies: remedies{
			`--skip "2021"`: "2022=0.25/4",
		}},
		"decimal mark": {files: "year,value,all|2021,1,1.250", line: "fit a.csv --total all", remedies: remedies{
			"--decimal comma": "2021=0.0008/1250", "--decimal point": "2021=0.8",
		}},
	})
}

func TestUnitsInOtherWords(t *testing.T) {
	readings := map[string]reading{}
	under := func(heading string, r reading) {
		r.files, r.line = fmt.Sprintf("year,%q|2021,0.4|2022,0.5|2023,0.7", heading), "fit a.csv --value #2"
		readings[heading] = r
	}
	for _, heading := range []string{
		"Quota (percentuale)", "Andel (procent)", "in v.H.", "por ciento", "ErrorPct", "PercentLate", "割合（％）",
		"per hundred", "PT_B1GQ",
	} {
		under(heading, reading{remedies: eitherScale})
	}
	for want, headings := range map[string][]string{
		"2021=0.0004 2022=0.0005 2023=0.0007": {"Rate (/1,000)", "je 1 000", "P_THAB"},
		"2021=4e-05 2022=5e-05 2023=7e-05":    {"Loss (bps)", "in basis points", "per ten thousand"},
		"2021=4e-06 2022=5e-06 2023=7e-06": {
			"Cases/100k", "per hundred thousand", "per 100 thousand", "por cada 100.000", "RatePer100K", "per_100_000",
		},
		"2021=4e-07 2022=5e-07 2023=7e-07": {"Errors (ppm)", "per 1 million"},
		asFractions:                        {"PPM", "PT", "Rate 2009/10", "score/10", "Below 200 percent of poverty"},
	} {
		for _, heading := range headings {
			under(heading, reading{want: want})
		}
	}
	under("rate", reading{want: asFractions, says: "as fractions"})
	checkReadings(t, readings)
}

func TestUnitsThatOtherTextsSuggest(t *testing.T) {
	const late = "|Percentage late,2021,0.4|Percentage late,2022,0.5|Percentage late,2023,0.7"
	const line = `fit a.csv --where "metric=Percentage late"`
	fractions := "metric,year,value" + strings.Repeat("|found,2021,0.95|cases,2021,5000", 150)
	checkReadings(t, map[string]reading{
		"a column of fractions": {
			files: fractions + late, line: line, want: asFractions, remedies: remedies{"--scale percent": asPercent},
		},
		"with one percentage": {files: fractions + "|lost,2021,3.5" + late, line: line, remedies: eitherScale},
		"too few to tell":     {files: "metric,year,value|found,2021,0.95" + late, line: line, remedies: eitherScale},
		"thousands in the title": {
			files: "Claims (in thousands)|year,value,all|2021,4,50", line: "fit a.csv --total all",
			want: "2021=0.08/50", says: "sample sizes are too small",
		},
		"a quantity in a note": {files: "year,value,note|2021,0.4,up 5 % on 2020", line: "fit a.csv", want: "2021=0.4"},
		"a stated fraction":    {files: "Share and % change|year,fraction|2021,0.4", line: "fit a.csv --value #2", want: "2021=0.4"},
		"a rate as a limit": {files: "year,areas above 50 per 1000|2021,0.4", line: "fit a.csv --value #2", remedies: remedies{
			"--scale fraction": "2021=0.4", "--scale per-1000": "2021=0.0004",
		}},
		"an amount as a limit": {
			files: "year,value,Orders above $1 million|2021,4,50", line: "fit a.csv --total #3", want: "2021=0.08/50",
		},
		"no money": {files: "year,value,Revenue cases|2021,4,50", line: "fit a.csv --total #3", want: "2021=0.08/50"},
	})
}

func TestUnitsOfAHistory(t *testing.T) {
	const header = "period,reported,reference,n"
	checkReadings(t, map[string]reading{
		"percent or counts": {files: header + "|2020,61,59,200|2021,106,56,200", line: "audit a.csv", remedies: remedies{
			"--scale percent": "2020=0.61:0.59/200 2021=1.06:0.56/200", "--scale count": "2020=0.305:0.295/200 2021=0.53:0.28/200",
		}},
		"fraction above 1": {files: header + "|2020,1.06,0.56,9", line: "audit a.csv", want: "2020=1.06:0.56/9", remedies: remedies{
			"--scale percent": "2020=0.0106:0.0056/9",
		}},
		"one slip makes no counts": {files: header + "|2020,61,590,1000|2021,62,58,1000|2022,63,57,1000", line: "audit a.csv", remedies: remedies{
			"--scale percent": "", "--scale count": "2020=0.061:0.59/1000 2021=0.062:0.058/1000 2022=0.063:0.057/1000",
		}},
		"wild claim": {files: header + "|2020,3.5,0.56,9", line: "audit a.csv", remedies: remedies{
			"--scale fraction": "2020=3.5:0.56/9", "--scale percent": "2020=0.035:0.0056/9",
		}},
		"beside small percentages": {files: header + "|2020,0.8,0.7%,9", line: "audit a.csv", remedies: remedies{
			"--scale fraction": "2020=0.8:0.007/9", "--scale percent": "2020=0.008:0.007/9",
		}},
		"beside large percentages": {files: header + "|2020,0.8,70%,9", line: "audit a.csv", want: "2020=0.8:0.7/9"},
		"reference above 100%": {files: header + "|2020,80%,106%,9|2021,1%,2%,9", line: "audit a.csv", remedies: remedies{
			`--skip "2020"`: "2021=0.01:0.02/9",
		}},
		"counts of two samples":     {files: header + ",reference_n|2020,1100,150,1000,200", line: "audit a.csv", want: "2020=1.1:0.75/1000"},
		"a count beside a share":    {files: header + "|2020,612,59%,1000", line: "audit a.csv --scale count", want: "2020=0.612:0.59/1000"},
		"a count beside a fraction": {files: header + "|2020,612,0.59,1000", line: "audit a.csv", want: "2020=0.612:0.59/1000", says: "as counts"},
		"money as n": {files: header + " ($)|2020,0.6,0.5,900", line: "audit a.csv", says: "no sample size", remedies: remedies{
			"--n 1000": "2020=0.6:0.5/1000",
		}},
	})
}

func TestPeriods(t *testing.T) {
	const quarters = "period,value|2020Q3,0.1|2020Q4,0.2|2021Q1,0.3|2021Q2,0.4"
	const turn = "2021-11=0.1 2021-12=0.2 2022-01=0.3"
	checkReadings(t, map[string]reading{
		"range":             {files: quarters, line: `fit a.csv --from "Q4 2020" --to 2021-03`, want: "2020Q4=0.2 2021Q1=0.3"},
		"part of a quarter": {files: quarters, line: "fit a.csv --from 2020-08 --to 2021-05", want: "2020Q4=0.2 2021Q1=0.3"},
		"a whole year":      {files: quarters, line: "fit a.csv --from 2021 --to 2021", want: "2021Q1=0.3 2021Q2=0.4"},
		"skip a year":       {files: quarters, line: "fit a.csv --skip 2020", want: "2021Q1=0.3 2021Q2=0.4"},
		"empty range":       {files: quarters, line: "fit a.csv --from 2030", says: "from 2020Q3 to 2021Q2"},
		"no period":         {files: quarters, line: "fit a.csv --to soon", says: "such as 2020Q3"},
		"rounds":            {files: "round,value|1,0.1|2,0.2|3,0.3", line: "fit a.csv --from 2", want: "2=0.2 3=0.3"},
		"even stretch": {files: "year,value|2010,0.9|2021,0.4|2022,0.5|2023,0.7", line: "fit a.csv", want: "2010=0.9 " + asFractions, remedies: remedies{
			`--from "2021" --to "2023"`: asFractions,
		}},
		"fiscal year in disguise": {files: "year,month,value|2022,Nov,0.1|2022,Dec,0.2|2022,Jan,0.3", line: "fit a.csv", remedies: remedies{
			"--fiscal-start nov": turn, "--fiscal-start jan": "2022-01=0.3 2022-11=0.1 2022-12=0.2",
		}},
		"the same, newest first": {files: "year,month,value|2022,1,0.3|2022,12,0.2|2022,11,0.1", line: "fit a.csv", remedies: remedies{
			"--fiscal-start nov": turn, "--fiscal-start jan": "2022-01=0.3 2022-11=0.1 2022-12=0.2",
		}},
		"months by the alphabet": {files: "year,month,value|2022,Apr,0.4|2022,Feb,0.2|2022,Jan,0.1|2022,Mar,0.3", line: "fit a.csv", want: "2022-01=0.1 2022-02=0.2 2022-03=0.3 2022-04=0.4"},
		"two-year label":         {files: "year,month,value|2021/22,Jan,0.3|2021/22,Nov,0.1|2021/22,Dec,0.2", line: "fit a.csv --fiscal-start 4", want: turn},
		"one column":             {files: "period,value|FY22 Nov,0.1|FY22 Dec,0.2|Jan FY22,0.3", line: "fit a.csv --fiscal-start oct", want: turn, says: "in which it ends"},
		"months with own years":  {files: "year,month,value|2021/22,Nov-21,0.1|2021/22,Dec-21,0.2|2021/22,Jan-22,0.3", line: "fit a.csv", want: turn},
		"dates are never fiscal": {files: "date,value|1 Nov 2021,0.1|Dec 1 2021,0.2", line: "fit a.csv --fiscal-start oct", want: "2021-11-01=0.1 2021-12-01=0.2"},
		"nor are whole months":   {files: "period,value|Nov 2021,0.1|Dec 2021,0.2|Jan 2022,0.3", line: "fit a.csv --fiscal-start oct", want: turn},
		"days of a fiscal year":  {files: "year,period,value|FY22,Dec 31,0.1|FY22,Jan 31,0.2", line: "fit a.csv --fiscal-start oct", want: "2021-12-31=0.1 2022-01-31=0.2"},
		"month before year":      {files: "period,value|22021,0.2|32021,0.3|42021,0.4", line: "fit a.csv", want: "2021-02=0.2 2021-03=0.3 2021-04=0.4"},
		"month after year":       {files: "period,value|202111,0.1|202112,0.2|20221,0.3", line: "fit a.csv", want: turn},
		"January or October":     {files: "period,value|2021.9,0.1|2021.1,0.2|2021.11,0.3", line: "fit a.csv", says: "October without its zero"},
		"plainly January":        {files: "period,value|2021.1,0.1|2021.2,0.2", line: "fit a.csv", want: "2021-01=0.1 2021-02=0.2"},
		"provisional year":       {files: "k,2021,2022,2023 (p)|W,0.4,0.5,0.7", line: "fit a.csv", want: asFractions, says: "status flag"},
		"rest of the period": {files: "Year,Qtr,value|2020,1,0.1|2020,2,0.2", line: "fit a.csv", remedies: remedies{
			`--time "Year,Qtr"`: "2020Q1=0.1 2020Q2=0.2",
		}},
		"year elsewhere": {files: "Jahr,quarter,value|2020,Q1,0.1|2020,Q2,0.2", line: "fit a.csv", remedies: remedies{
			`--time "quarter,Jahr"`: "2020Q1=0.1 2020Q2=0.2",
		}},
		"date order": {files: "date,value|03/04/2021,0.1", line: "fit a.csv", remedies: remedies{"--date-order dmy": "2021-04-03=0.1"}},
		"merged year": {files: "year,quarter,value|2020,1,0.1|,2,0.2", line: "fit a.csv", remedies: remedies{
			`--fill-down "year"`: "2020Q1=0.1 2020Q2=0.2",
		}},
		"a period twice": {files: "year,value,n|2020,0.1,5|2020,0.2,6|2021,0.3,7", line: "fit a.csv", remedies: remedies{`--skip "2020"`: "2021=0.3"}},
		"two keys": {files: "app,area,year,value|a,x,2020,0.1|b,x,2020,0.2|a,y,2020,0.3", line: "fit a.csv", remedies: remedies{
			`--where "app=a" --where "area=x"`: "2020=0.1",
		}},
	})
}

func TestBareNumbersThatStartAgainAreNotSorted(t *testing.T) {
	checkReadings(t, map[string]reading{
		"months":      {files: "month,value|11,0.1|12,0.2|1,0.3|2,0.4", line: "fit a.csv", says: "1 follows 12"},
		"with a year": {files: "year,month,value|2020,12,0.2|2021,1,0.3", line: "fit a.csv", want: "2020-12=0.2 2021-01=0.3"},
		"short years": {files: "year,value|01,0.1|00,0.2|99,0.3|98,0.4", line: "fit a.csv", says: "99 follows 00"},
		"backwards":   {files: "month,value|3,0.1|2,0.2|1,0.3", line: "fit a.csv", want: "1=0.3 2=0.2 3=0.1"},
		"rounds":      {files: "period,value|2,0.1|3,0.2|1,0.3", line: "fit a.csv", want: "1=0.3 2=0.1 3=0.2"},
	})
}

func TestTheWorldBanksYears(t *testing.T) {
	reading{files: "k,2021 [YR2021],2022 [YR2022],2023 [YR2023]|W,0.4,0.5,0.7", line: "fit a.csv", want: asFractions}.check(t)
}

func TestLayouts(t *testing.T) {
	const groups = ",Open,,Closed,|year,n,share,n,share|2021,10,0.4,20,0.9"
	checkReadings(t, map[string]reading{
		"groups above": {files: groups, line: "fit a.csv --value share", remedies: remedies{
			`--value "Open share"`: "2021=0.4", `--value "Closed share"`: "2021=0.9",
		}},
		"groups with totals": {files: groups, line: `fit a.csv --value "closed share" --total "Closed n"`, want: "2021=0.9/20", remedies: remedies{
			"--scale count": "2021=0.045/20",
		}},
		"a group alone": {files: "year,Open,|,old,new|2021,0.4,0.9", line: "fit a.csv --value Open", remedies: remedies{
			`--value "Open old"`: "2021=0.4", `--value "Open new"`: "2021=0.9",
		}},
		"one name twice": {files: "year,value,value|2021,0.4,0.9", line: "fit a.csv", remedies: remedies{
			`--value "#2"`: "2021=0.4", `--value "#3"`: "2021=0.9",
		}},
		"positions":       {files: "Report|when,,|2021,x,0.4|2022,x,0.5|2023,x,0.7", line: "fit a.csv --time #1 --value #3", want: asFractions},
		"no header":       {files: "2021;0,4|2022;0,5|2023;0,7", line: "fit a.csv --time #1 --value #2", want: asFractions},
		"flags":           {files: "year,value|2020,[x]|2021,0.4 (p)|2022,0.5*|2023,0.7e|2024,: c", line: "fit a.csv", want: asFractions, says: "x in 2020, p in 2021"},
		"a unit, no flag": {files: "year,value,all|2020,4 m,9", line: "fit a.csv --total all", says: `"4 m" is not a number`},

		"periods repeated": {files: ",2021,2021,2022,2022|firm,plan,got,plan,got|A,0.9,0.4,0.9,0.5", line: "fit a.csv --value got --where firm=A", want: "2021=0.4 2022=0.5"},
		"series above":     {files: ",plan,,got,|firm,2021,2022,2021,2022|A,0.9,0.9,0.4,0.5", line: "fit a.csv --value got", want: "2021=0.4 2022=0.5"},
		"part and total":   {files: "firm,2021,,2022,|,late,all,late,all|A,4,10,5,20", line: "fit a.csv --value late --total all", want: "2021=0.4/10 2022=0.25/20"},
		"audits in sub-columns": {
			files: "firm,2021,,,2022,,|,reported,reference,n,reported,reference,n|A,0.6,0.5,10,0.7,,20",
			line:  "audit a.csv", want: "2021=0.6:0.5/10 2022=0.7:-/20",
		},
		"quarters under years": {files: "k,2020,,,2021,|,Q3,Q4,Total,Q1,Q2|A,0.1,0.2,0.9,0.3,0.4", line: "fit a.csv", want: "2020Q3=0.1 2020Q4=0.2 2021Q1=0.3 2021Q2=0.4"},
		"three rows": {
			files: "k,2020,,,,2021,|,Q3,,Q4,,Q1,|,plan,got,plan,got,plan,got|A,0.9,0.1,0.9,0.2,0.9,0.3",
			line:  "fit a.csv --value got", want: "2020Q3=0.1 2020Q4=0.2 2021Q1=0.3",
		},
		"rows and sub-columns": {files: "k,2021,,2022,|,men,women,men,women|late,0.1,0.2,0.3,0.4|lost,0,0,0,0", line: "fit a.csv --value late", remedies: remedies{
			`--values-in "women"`: "2021=0.2 2022=0.4",
		}},
		"centred periods":     {files: "k,,2021,,2022|,low,high,low,high|A,0.1,0.2,0.3,0.4", line: "fit a.csv --value low", says: "before the first period"},
		"unnamed sub-columns": {files: "k,2021,,2022,|A,0.1,0.2,0.3,0.4", line: "fit a.csv", want: "2021=0.1 2022=0.3", says: `Left out column "#3", "#5"`},

		"long history": {files: "year,source,value,n|2021,reported,0.6,10|2021,reference,0.5,|2022,reported,0.7,20", line: "audit a.csv", want: "2021=0.6:0.5/10 2022=0.7:-/20"},
		"long, two columns": {files: "year,type,men,women|2021,all,10,20|2021,late,4,5", line: "fit a.csv --value late --total all", remedies: remedies{
			`--values-in "men"`: "2021=0.4/10", `--values-in "women"`: "2021=0.25/20",
		}},
		"long, two firms": {files: "firm,year,type,count|A,2021,all,10|A,2021,late,4|B,2021,all,9|B,2021,late,1", line: "fit a.csv --value late --total all", remedies: remedies{
			`--where "firm=A"`: "2021=0.4/10", `--add-up "firm"`: "2021=0.263158/19",
		}},
		"N for no":       {files: "year,reported,reference,late,staff|2021,0.6,0.5,N,12", line: "audit a.csv", remedies: remedies{"--n 1000": "2021=0.6:0.5/1000"}},
		"long, misspelt": {files: "year,type,count|2021,all,10|2021,late,4", line: "fit a.csv --value late --total alll", says: `did you mean "all"?`},
	})
}

func TestSeveralFiles(t *testing.T) {
	const reports = "period,reported,n|2021,0.6,10|2022,0.7,20"
	checkReadings(t, map[string]reading{
		"one for each year": {files: "value;year|0,5;2022 + year,value|2021,40%|2023,70%", line: "fit b.csv a.csv", want: asFractions},
		"year in the name": {
			files: "firm,value|A,0.4|B,0.9 + firm,value|A,0.5", line: "fit rates-2021.csv rates_2022.csv --where firm=A",
			want: "2021=0.4 2022=0.5", says: "Took the period 2021 from the file's name",
		},
		"name and column":  {files: "month,value|Dec,0.4 + month,value|Jan,0.5", line: "fit 2021.csv 2022.csv --time file,month", want: "2021-12=0.4 2022-01=0.5"},
		"references apart": {files: reports + " + year,reference|2021,0.5|2023,0.4", line: "audit a.csv b.csv", want: "2021=0.6:0.5/10 2022=0.7:-/20 2023=-:0.4/0"},
		"one name in both": {
			files: "year,value|2021,0.6 + year,value|2021,0.5",
			line:  "audit a.csv b.csv --reported a.csv:value --reference b.csv:value --n 9", want: "2021=0.6:0.5/9",
		},
		"sizes disagree": {files: reports + " + period,reference,n|2021,0.5,400", line: "audit a.csv b.csv", remedies: remedies{
			"--n a.csv:n": "2021=0.6:0.5/10 2022=0.7:-/20",
		}},
		"files overlap":  {files: "year,value|2021,0.4|2022,0.5 + year,value|2022,0.50|2023,0.7", line: "fit a.csv b.csv", want: asFractions},
		"column renamed": {files: "year,value,all|2021,4,10 + year,part,all|2022,5,10", line: "fit a.csv b.csv --total all", want: "2021=0.4/10", says: `no "value" in b.csv`},
		"in no file":     {files: reports + " + period,n|2023,5", line: "audit a.csv b.csv", says: `no column "reference"`},
		"unquoted value": {files: reports, line: "fit a.csv --value error rate", says: "quote that value"},
	})
}

func TestManyFirms(t *testing.T) {
	const header, good = "firm,year,value|", "|Z,2021,0.4|Z,2022,0.5|Z,2023,0.7"
	const rest = "; Z: " + asFractions
	checkReadings(t, map[string]reading{
		"bad number":    {files: header + "A,2021,oops" + good, line: "fit a.csv --by firm", want: "A: failed" + rest, says: `line 2, column "value"`},
		"bad first row": {files: header + good[1:] + "|ZZ,2021,oops", line: "fit a.csv --by firm", want: rest[2:] + "; ZZ: failed"},
		"bad period":    {files: header + "A,later,0.1" + good, line: "fit a.csv --by firm", want: "A: failed" + rest, says: "not a period"},
		"odd period":    {files: header + "A,7,0.1" + good, line: "fit a.csv --by firm", want: "A: failed" + rest, says: "does not fit"},
		"extra cell":    {files: header + "A,2021,0,1" + good, line: "fit a.csv --by firm", want: "A: failed" + rest, says: "quotation marks"},
		"no values":     {files: header + "A,2021," + good + "|Source: us", line: "fit a.csv --by firm", want: "A: failed" + rest},
		"a period twice": {files: header + "A,2020,0.1|A,2020,0.2|A,2021,0.3" + good, line: "fit a.csv --by firm", want: "A: 2021=0.3" + rest, remedies: remedies{
			`--skip "2020"`: "A: 2021=0.3" + rest,
		}},
		"one slip": {files: header + "A,2020,7|A,2021,0.3" + good, line: "fit a.csv --by firm", want: "A: 2021=0.3" + rest, remedies: remedies{
			`--skip "2020"`: "A: 2021=0.3" + rest, "--scale percent": "A: 2020=0.07 2021=0.003; Z: " + asPercent,
		}},
		"one unit for all": {files: header + "A,2021,3.9|A,2022,4" + good, line: "fit a.csv --by firm", remedies: remedies{
			"--scale percent": "A: 2021=0.039 2022=0.04; Z: " + asPercent, "--scale fraction": "A: failed" + rest,
		}},
		"one date order": {files: "firm,date,value|A,03/04/2021,0.1|B,13/04/2021,0.2", line: "fit a.csv --by firm", want: "A: 2021-04-03=0.1; B: 2021-04-13=0.2"},
		"spellings":      {files: header + "Acme,2021,0.4|ACME,2022,0.5", line: "fit a.csv --by firm", want: "ACME: 2021=0.4 2022=0.5", says: `"Acme" for "ACME"`},
		"codes":          {files: header + "aB,2021,0.4|Ab,2021,0.5", line: "fit a.csv --by firm", want: "Ab: 2021=0.5; aB: 2021=0.4"},
		"merged names": {files: header + "A,2021,0.4|,2022,0.5", line: "fit a.csv --by firm", want: "(no name): failed; A: 2021=0.4", remedies: remedies{
			`--fill-down "firm"`: "A: 2021=0.4 2022=0.5",
		}},
		"a total": {files: header + "Total,2021,0.4" + good, line: "fit a.csv --by firm", want: "Total: 2021=0.4" + rest, remedies: remedies{
			`--where "firm!=Total"`: rest[2:],
		}},
		"across": {files: "firm,2021,2022|B,0.1,0.2|A,0.3,", line: "fit a.csv --by firm", want: "A: 2021=0.3; B: 2021=0.1 2022=0.2"},
		"two files": {
			files: "firm,period,reported,n|A,2021,0.6,10|B,2021,0.7,20 + firm,period,reference|B,2021,0.5",
			line:  "audit a.csv b.csv --by firm", want: "A: 2021=0.6:-/10; B: 2021=0.7:0.5/20",
		},
	})
}
