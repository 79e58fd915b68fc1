package workbench

import (
	"context"
	"html"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/results"
	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/lists"
)

// The index is written twice, since reproduce and users have a claim to index.html too.
const (
	frontIndex   = "index.html"
	lastingIndex = "notebooks.html"

	indexMark = `<meta name="generator" content="auditgame export">`
)

// addToIndex lists p among the earlier pages, and returns the path to open.
func addToIndex(ctx context.Context, out results.Folder, p page) (string, error) {
	pages := readIndex(out.Dir)
	at := slices.IndexFunc(pages, func(earlier page) bool { return earlier.name == p.name })
	if at < 0 {
		pages = append(pages, p)
	} else {
		pages[at] = p
	}
	text, err := indexText(pages)
	if err != nil {
		return "", err
	}
	files := []atomicfile.File{atomicfile.Bytes(filepath.Join(out.Dir, lastingIndex), text)}
	front := filepath.Join(out.Dir, frontIndex)
	if old, err := os.ReadFile(front); err != nil || strings.Contains(string(old), indexMark) {
		files = append(files, atomicfile.Bytes(front, text))
	}
	return files[len(files)-1].Path, out.Write(ctx, results.Set{Owner: "export", Files: files})
}

var indexLink = regexp.MustCompile(`<a href="([^"]*)">([^<]*)</a>`)

// readIndex returns the pages of earlier exports that are still there.
func readIndex(dir string) (pages []page) {
	for _, name := range []string{lastingIndex, frontIndex} {
		text, _ := os.ReadFile(filepath.Join(dir, name)) // A first export finds neither.
		if !strings.Contains(string(text), indexMark) {
			continue
		}
		for entry := range strings.SplitSeq(string(text), "<li>") {
			p, ok := readEntry(dir, entry)
			if ok && !slices.ContainsFunc(pages, func(other page) bool { return other.name == p.name }) {
				pages = append(pages, p)
			}
		}
	}
	return pages
}

func readEntry(dir, entry string) (p page, ok bool) {
	for i, link := range indexLink.FindAllStringSubmatch(entry, -1) {
		name, _ := url.PathUnescape(strings.TrimPrefix(html.UnescapeString(link[1]), "./"))
		info, err := os.Stat(filepath.Join(dir, name))
		exists := err == nil && !info.IsDir()
		if i == 0 {
			p.name, p.title, ok = name, html.UnescapeString(link[2]), exists
		} else if exists {
			p.saved = append(p.saved, name)
		}
	}
	return p, ok
}

func indexText(pages []page) ([]byte, error) {
	style, err := scripts.ReadFile("python/page.css")
	if err != nil {
		return nil, err
	}
	var list strings.Builder
	for _, p := range pages {
		saved := lists.Map(p.saved, func(name string) string { return link(name, name) })
		list.WriteString("<li>" + link(p.name, p.title) + "<small>" + strings.Join(saved, " · ") + "</small></li>\n")
	}
	return []byte(`<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
` + indexMark + `
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<title>Notebooks</title>
<style>` + string(style) + `</style>
<main>
<h1>Notebooks</h1>
<ul class="index">
` + list.String() + `</ul>
</main>
</html>
`), nil
}

func link(path, text string) string {
	return `<a href="` + address(path) + `">` + html.EscapeString(text) + "</a>"
}

func address(path string) string { return html.EscapeString((&url.URL{Path: path}).String()) }
