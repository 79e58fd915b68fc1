package cli_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/cli"
)

const cleanHistory = `firm,period,reported,reference,n
Acme,2021Q1,0.512,0.498,1200
Acme,2021Q2,0.523,,1150
Acme,2021Q3,0.561,0.507,1250
Acme,2021Q4,0.548,,1300
Acme,2022Q1,0.57,0.545,900
`

// dataRun is a command line run in a scratch folder.
type dataRun struct {
	code           int
	stdout, stderr string
}

func runOnData(t *testing.T, line string) dataRun {
	t.Helper()
	var stdout, stderr strings.Builder
	code := cli.Main(t.Context(), strings.Fields(line), &stdout, &stderr)
	return dataRun{code, stdout.String(), stderr.String()}
}

func saveData(t *testing.T, name, content string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

// roundLongNumbers drops the digits that may differ between processors.
func roundLongNumbers(text string) string {
	return regexp.MustCompile(`[0-9]\.[0-9]{10,}`).ReplaceAllStringFunc(text, func(number string) string {
		x, _ := strconv.ParseFloat(number, 64)
		return strconv.FormatFloat(x, 'g', 8, 64)
	})
}

// Each golden file starts with its command line. To accept new output, delete
// the rest of the file and run the test.
func TestFitAndAuditOutput(t *testing.T) {
	goldens, _ := filepath.Glob(filepath.Join("testdata", "records", "*.golden"))
	if len(goldens) == 0 {
		t.Fatal("no golden files")
	}
	for _, golden := range goldens {
		path, _ := filepath.Abs(golden)
		t.Run(filepath.Base(golden), func(t *testing.T) {
			content, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			line, want, _ := strings.Cut(string(content), "\n")
			t.Chdir(t.TempDir())
			saveData(t, "in.csv", cleanHistory)
			run := runOnData(t, line)
			got := roundLongNumbers(run.stdout)
			if want == "" {
				saveData(t, path, line+"\n"+got)
			}
			if diff := cmp.Diff(want, got); run.code != 0 || diff != "" {
				t.Errorf("exit %d, %s(-want +got):\n%s", run.code, run.stderr, diff)
			}
			for _, ext := range []string{".pdf", ".svg", ".png"} {
				if _, err := os.Stat(filepath.Join("results", "figures", strings.Fields(line)[0]+ext)); err != nil {
					t.Error(err)
				}
			}
		})
	}
}

func TestFitWritesAConfigThatRuns(t *testing.T) {
	t.Chdir(t.TempDir())
	saveData(t, "in.csv", cleanHistory)
	for _, line := range []string{"fit in.csv --value reported --total n --truth resample", "run --config results/fit.yaml"} {
		if run := runOnData(t, line); run.code != 0 {
			t.Fatalf("%s: %+v", line, run)
		}
	}
	if config, _ := os.ReadFile("results/fit.yaml"); !strings.Contains(string(config), "resample: [0.512, 0.523, 0.561, 0.548, 0.57]") {
		t.Errorf("got\n%s", config)
	}
}

func TestResavedFilesGiveTheSameAudit(t *testing.T) {
	t.Chdir(t.TempDir())
	saveData(t, "in.csv", cleanHistory)
	want := runOnData(t, "audit in.csv").stdout

	german := strings.NewReplacer(",", ";", ".", ",", "\n", "\r\n", "1250", "1.250").Replace("Bericht\n\n" + cleanHistory + "Summe,,,,5800\n")
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(german)
	saveData(t, "german.txt", utf16)
	gbk, _ := simplifiedchinese.GBK.NewEncoder().String(strings.ReplaceAll(cleanHistory, "Acme", "公司"))
	saveData(t, "gbk.csv", gbk)
	book := excelize.NewFile()
	for i, line := range strings.Fields(cleanHistory) {
		cell, _ := excelize.CoordinatesToCellName(2, i+3)
		if err := book.SetSheetRow("Sheet1", cell, new(strings.Split(line, ","))); err != nil {
			t.Fatal(err)
		}
	}
	if err := book.SaveAs("in.xlsx"); err != nil {
		t.Fatal(err)
	}
	for line, note := range map[string]string{
		"audit german.txt": "Left out as totals", "audit gbk.csv --encoding gbk --where firm=公司": "", "audit in.xlsx": "",
	} {
		if run := runOnData(t, line); run.stdout != want || !strings.Contains(run.stderr, note) {
			t.Errorf("%s: got %+v", line, run)
		}
	}
}

func TestBadDataExitsTwoAndWritesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	saveData(t, "audit.csv", cleanHistory)
	for line, want := range map[string]string{
		"fit":                           "name one CSV",
		"fit absent.csv":                "absent.csv",
		"fit audit.csv --value reprted": `audit.csv, line 1: unknown column "reprted"; did you mean "reported"?`,
		"fit audit.csv --value n":       `line 2, column "n": 1200 is above 1`,
		"fit audit.csv --value reported --truth repaly":         `did you mean "replay"?`,
		"fit audit.csv --value reported --where period=2021Q1":  "at least 3 periods",
		"audit audit.csv --rule walt":                           `did you mean "wald"?`,
		"audit audit.csv --param z=-1":                          "must be above 0",
		"audit audit.csv --rule pocock --param fractions=0.5,2": "at most 1, not 2",
		"audit audit.csv --param z":                             "KEY=VALUE",
		"audit audit.csv --epsilon 5":                           "--epsilon",
		"audit audit.csv --out .":                               "would replace the input",
	} {
		if run := runOnData(t, line); run.code != 2 || run.stdout != "" || !strings.Contains(run.stderr, want) {
			t.Errorf("%s: got %+v, want %q", line, run, want)
		}
	}
	if left, _ := filepath.Glob("*"); len(left) != 1 {
		t.Errorf("left %q", left)
	}
}

func TestFitByWritesEachFirmAndTellsWhatWasAssumed(t *testing.T) {
	t.Chdir(t.TempDir())
	saveData(t, "in.csv", "firm,year,value_pct\nA,2021,10\nA,2022,30\nA,2023,50\nB,2021,20\n")
	run := runOnData(t, "fit in.csv --value value_pct --by firm --start latest --json")
	if !regexp.MustCompile(`"assumed": \[\s+"Read .*percent`).MatchString(run.stdout) || run.code != 0 {
		t.Errorf("got %+v", run)
	}
	fits, _ := os.ReadFile("results/fits.csv")
	if !strings.Contains(string(fits), "\nA,3,0.5,") || !strings.Contains(string(fits), "\nB,,,,,,,\"sigma needs") {
		t.Errorf("got\n%s", fits)
	}
}
