package bench_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
)

func TestEveryResultPrintsAsItsTable(t *testing.T) {
	result := need(bench.Run(t.Context(), bench.Default()))
	if got := fmt.Sprint(result); got != result.Table().String() {
		t.Errorf("a result prints as %.200s", got)
	}
	for _, dir := range []string{".", "paper", "records"} {
		var source strings.Builder
		for _, path := range need(filepath.Glob(filepath.Join(dir, "*.go"))) {
			source.Write(need(os.ReadFile(path)))
		}
		for _, match := range regexp.MustCompile(`func \(\w+ (\*?[A-Z]\S*)\) Table\(\)`).FindAllStringSubmatch(source.String(), -1) {
			if !strings.Contains(source.String(), match[1]+") String() string") {
				t.Errorf("%s: %s has a table, and no method String in strings.go", dir, match[1])
			}
		}
	}
}
