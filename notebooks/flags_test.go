package notebooks

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// codeIn returns the source of some packages, without their tests.
func codeIn(t *testing.T, folders ...string) string {
	var code strings.Builder
	for _, folder := range folders {
		paths, _ := filepath.Glob(filepath.Join("..", folder, "*.go"))
		if len(paths) == 0 {
			t.Fatalf("no code in %s", folder)
		}
		for _, path := range paths {
			if !strings.HasSuffix(path, "_test.go") {
				code.Write(Must(os.ReadFile(path)))
			}
		}
	}
	return code.String()
}

func TestEveryFlagInAMessageHasANameInGo(t *testing.T) {
	code := codeIn(t, "bench", "bench/records", "bench/records/xlsx", "frames", "internal/*")
	for _, flag := range flagPattern.FindAllString(code, -1) {
		if inGo[flag] == "" {
			t.Errorf("%s is missing from inGo", flag)
		}
	}
}

func TestTheNamesInGoExist(t *testing.T) {
	folders := map[string]string{"records": "bench/records", "rule": "bench/rule", "frames": "frames"}
	qualified := regexp.MustCompile(`(records|rule|frames)\.(\w+)(?:\.(\w+))?`)
	for flag, text := range inGo {
		for _, name := range qualified.FindAllStringSubmatch(text, -1) {
			declared := fmt.Sprintf(`(?m)^(func |type |\t)%s\b`, name[2])
			if name[3] != "" {
				declared = fmt.Sprintf(`type %[1]s struct \{\n(\t.*\n|\n)*\t(\w+, )*%[2]s\b|%[1]s\) %[2]s\(`,
					name[2], name[3])
			}
			if !regexp.MustCompile(declared).MatchString(codeIn(t, folders[name[1]])) {
				t.Errorf("%s is said to be %s, which does not exist", flag, name[0])
			}
		}
	}
}

func TestAShownMessagePutsItsFlagsIntoGo(t *testing.T) {
	const message = "give --scale count or --scale percent, not --unknown or from--to"
	const want = "\nIn Go, --scale is records.File.Scale."
	for _, item := range []any{table(t, 1).WithNotes(message), []string{message}} {
		got := fmt.Sprint(Must(render(item))[plainText])
		if !strings.HasSuffix(got, want) {
			t.Errorf("%T shows %q", item, got)
		}
	}
	got := writtenTo(t, &os.Stderr, func() { Show(errors.New(message)) })
	if got != "error: "+message+want+"\n" {
		t.Errorf("an error shows %q", got)
	}
}
