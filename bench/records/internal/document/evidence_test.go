package document

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestANameCannotSteerAPath(t *testing.T) {
	seen := map[string]bool{}
	for _, firm := range []string{"../../x", "..", "/etc/x", `..\x`, "a/b", "a b", "a-b", "CON", "", "株式", "会社", strings.Repeat("x", 300)} {
		name := fileNameOf(firm, false)
		if !filepath.IsLocal(name) || strings.ContainsAny(name, `/\`) || len(name) > 80 || name == "CON.html" || seen[name] {
			t.Errorf("%q gives %q", firm, name)
		}
		seen[name] = true
	}
}
