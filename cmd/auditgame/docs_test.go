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
	link      = regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]*))?\)`)
	codeSpan  = regexp.MustCompile("`[^`\n]*`")
	heading   = regexp.MustCompile(`(?m)^#+ (.*)$`)
	// GitHub leaves these out of a heading's anchor.
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
)

// The tests of the workbench run these.
var commandsRunElsewhere = []string{"lab", "export", "setup"}

// TestDocs runs each Go block of each page alone in an empty notebook, reads its YAML
// blocks as configs, and runs its auditgame commands.
func TestDocs(t *testing.T) {
	root := need(os.Getwd())
	for _, page := range pages() {
		t.Run(strings.TrimPrefix(filepath.ToSlash(page), "docs/"), func(t *testing.T) {
			text := readPage(page)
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

func TestLinksLeadToAFileAndAHeading(t *testing.T) {
	for _, page := range pages() {
		checkLinks(t, page)
	}
}

func pages() []string { return append(need(filepath.Glob("docs/*/*.md")), "README.md") }

func readPage(page string) string {
	return strings.ReplaceAll(string(need(os.ReadFile(page))), "\r\n", "\n")
}

func proseOf(page string) string {
	return codeBlock.ReplaceAllString(readPage(page), "")
}

func checkLinks(t *testing.T, page string) {
	text := codeSpan.ReplaceAllString(proseOf(page), "")
	for _, match := range link.FindAllStringSubmatch(text, -1) {
		file, anchor := match[1], match[2]
		target := page
		if file != "" {
			target = filepath.Join(filepath.Dir(page), file)
		}
		_, err := os.Stat(target)
		switch {
		case err != nil:
			t.Errorf("%s: broken link: %v", page, err)
		case anchor != "" && !slices.Contains(anchorsOf(target), anchor):
			t.Errorf("%s: broken link: %s has no heading #%s", page, target, anchor)
		}
	}
}

func anchorsOf(page string) []string {
	var anchors []string
	for _, match := range heading.FindAllStringSubmatch(proseOf(page), -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(match[1]), "")
		anchors = append(anchors, strings.ReplaceAll(words, " ", "-"))
	}
	return anchors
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
