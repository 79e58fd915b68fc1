package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/cell"
)

var (
	codeBlock = regexp.MustCompile("(?ms)^```(\\w+)\n(.*?)^```")
	link      = regexp.MustCompile(`\]\(([^)#:]*)(#[^)]*)?\)`)
)

// The tests of the workbench run these.
var commandsRunElsewhere = []string{"lab", "export"}

// TestDocs runs each Go block of each page alone in an empty notebook, reads its YAML
// blocks as configs, runs its auditgame commands, and follows its links.
func TestDocs(t *testing.T) {
	root := need(os.Getwd())
	pages := slices.Concat(need(filepath.Glob("docs/*.md")), need(filepath.Glob("docs/methods/*.md")))
	for _, page := range append(pages, "README.md") {
		t.Run(strings.TrimPrefix(filepath.ToSlash(page), "docs/"), func(t *testing.T) {
			text := strings.ReplaceAll(string(need(os.ReadFile(page))), "\r\n", "\n")
			checkLinks(t, filepath.Dir(page), codeBlock.ReplaceAllString(text, ""))
			t.Chdir(t.TempDir())
			for _, folder := range []string{"configs", "notebooks/data"} {
				if err := os.CopyFS(folder, os.DirFS(filepath.Join(root, folder))); err != nil {
					t.Fatal(err)
				}
			}
			runBlocks(t, codeBlock.FindAllStringSubmatch(text, -1))
		})
	}
}

func checkLinks(t *testing.T, dir, text string) {
	for _, match := range link.FindAllStringSubmatch(text, -1) {
		if _, err := os.Stat(filepath.Join(dir, match[1])); err != nil {
			t.Errorf("broken link: %v", err)
		}
	}
}

func runBlocks(t *testing.T, blocks [][]string) {
	session := need(cell.NewSession(need(filepath.Abs("notebooks")))) // Where lab opens in a clone.
	defer session.Close()
	for _, block := range blocks {
		switch language, code := block[1], block[2]; language {
		case "go":
			runAlone(t, session, code)
		case "yaml":
			if _, err := bench.ParseConfig(code); err != nil {
				t.Errorf("%s\n%v", code, err)
			}
		case "sh":
			runCommands(t, code)
		}
	}
}

func runAlone(t *testing.T, session *cell.Session, code string) {
	if err := session.Restart(); err != nil {
		t.Fatal(err)
	}
	need(session.Text(t.Context(), "%noautoget")) // No example may need the network.
	err := session.Run(t.Context(), 1, code, func(o cell.Output) {
		if o.Stream == "stderr" {
			t.Errorf("%s\nwrites to standard error: %s", code, o.Text)
		}
	})
	if err != nil {
		t.Errorf("%s\n%v", code, err)
	}
}

var shellWord = regexp.MustCompile(`(?:"[^"]*"|'[^']*'|[^\s"'])+`)

func runCommands(t *testing.T, script string) {
	for line := range strings.Lines(strings.ReplaceAll(script, "\\\n", " ")) {
		line, _, _ = strings.Cut(line, " #")
		line, ours := strings.CutPrefix(strings.TrimPrefix(line, "go run ./cmd/"), "auditgame ")
		args := shellWord.FindAllString(line, -1)
		if !ours || slices.Contains(commandsRunElsewhere, args[0]) {
			continue
		}
		for i := range args {
			args[i] = strings.NewReplacer(`"`, "", `'`, "").Replace(args[i])
		}
		command(t, args...)
	}
}
