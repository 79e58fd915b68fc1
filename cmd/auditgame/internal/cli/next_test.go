package cli_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func readText(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// expect runs a command line, and requires its exit code and a text in its output.
func expect(t *testing.T, code int, line, text string) string {
	t.Helper()
	run := runOnData(t, line)
	output := run.stdout + run.stderr
	if run.code != code || !strings.Contains(output, text) {
		t.Fatalf("%s: got %+v, want exit %d and %q", line, run, code, text)
	}
	return output
}

func TestAPlanFromItsKeyToItsVerification(t *testing.T) {
	t.Chdir(t.TempDir())
	saveData(t, "policy.yaml", "env: {horizon: 3}\npolicies: [{name: spot_check, params: {rate: 0.5}}]\n")
	record := "firm,period,reported,reference,n\nA,2020,0.5,,900\nB,2020,0.5,,900\n"
	saveData(t, "in.csv", record)
	const plan = " --config policy.yaml --key k --start 2021"
	const next = "next in.csv --by firm" + plan

	expect(t, 2, next, "add --new-key")
	expect(t, 2, "next --config policy.yaml --key k --new-key --start soon", "is not a period")
	outputs := expect(t, 0, "next --new-key"+plan, "keep it secret")
	digest, key := regexp.MustCompile(`[0-9a-f]{64}`).FindString(outputs), strings.TrimSpace(readText(t, "k"))
	outputs += expect(t, 2, next+" --new-key", "never replaces")
	outputs += expect(t, 2, "next in.csv --config k --key policy.yaml", "k is a key")
	outputs += expect(t, 2, "next k"+plan, "k is a key")

	for _, year := range []string{"2021", "2022", "2023"} {
		outputs += expect(t, 0, next, "never of intent")
		chosen := readText(t, "results/next.csv")
		outputs += expect(t, 0, next+" --json", `"digest": "`+digest)
		if again := readText(t, "results/next.csv"); again != chosen || strings.Count(chosen, year) != 2 {
			t.Fatalf("%s: got\n%sand then\n%s", year, chosen, again)
		}
		record += strings.NewReplacer("firm,period,audit\n", "", "true", "0.5,0.5,900", "false",
			"0.5,,900").Replace(chosen)
		saveData(t, "in.csv", record)
	}
	outputs += expect(t, 0, next+" --verify "+digest, "Departures: 0 in 6 decisions")
	outputs += expect(t, 1, next+" --verify "+strings.Repeat("0", 64), "does not match")
	outputs += expect(t, 2, next+" --verify 12", "64 hexadecimal digits")
	outputs += expect(t, 2, next, "with a new key and --start 2024")
	outputs += expect(t, 0, "next in.csv --by firm --config policy.yaml --key k2 --new-key --start 2024", "2024")

	saveData(t, "in.csv", strings.NewReplacer("0.5,0.5,900", "0.5,,900", "0.5,,900", "0.5,0.5,900").Replace(record))
	outputs += expect(t, 0, next+" --verify "+digest, "Departures: 6 in 6 decisions")
	outputs += readText(t, "results/next.csv") + readText(t, "results/departures.csv")
	err := filepath.WalkDir("results", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			outputs += readText(t, path)
		}
		return err
	})
	if err != nil || strings.Contains(outputs, key) || strings.TrimSpace(readText(t, "k")) != key {
		t.Errorf("the key was shown or changed (%v)", err)
	}
}

func TestNextNamesWhatIsMissing(t *testing.T) {
	t.Chdir(t.TempDir())
	expect(t, 2, "next in.csv --config policy.yaml", "--key is required")
	expect(t, 2, "next in.csv --key k --new-key", "--config is required")
	expect(t, 2, "next --key k --verify 12", "needs the record")
	expect(t, 2, "next in.csv --key k --new-key --verify 12", "leave out --new-key")
	expect(t, 0, "next --key k --new-key", "wrote a new key")
}
