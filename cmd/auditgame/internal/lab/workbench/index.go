package workbench

import (
	"bytes"
	"html"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"
)

const indexMark = `<meta name="generator" content="auditgame export">`

// indexPath is index.html, unless that is another page, such as the report that
// reproduce writes to the same default folder.
func indexPath(out string) string {
	path := filepath.Join(out, "index.html")
	if old, err := os.ReadFile(path); err == nil && !bytes.Contains(old, []byte(indexMark)) {
		return filepath.Join(out, "notebooks.html")
	}
	return path
}

func writeIndex(w io.Writer, pages []page) error {
	style, err := scripts.ReadFile("python/page.css")
	if err != nil {
		return err
	}
	var out strings.Builder
	out.WriteString("<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n" + indexMark + "\n" +
		`<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">` +
		"\n<title>Notebooks</title>\n<style>" + string(style) + "</style>\n<main>\n<h1>Notebooks</h1>\n<ul class=\"index\">\n")
	for _, p := range pages {
		var saved []string
		for _, name := range p.Saved {
			saved = append(saved, link(name, name))
		}
		out.WriteString("<li>" + link(p.Name, p.Title) + "<small>" + strings.Join(saved, " · ") + "</small></li>\n")
	}
	out.WriteString("</ul>\n</main>\n</html>\n")
	_, err = io.WriteString(w, out.String())
	return err
}

func link(path, text string) string {
	return `<a href="` + html.EscapeString((&url.URL{Path: path}).String()) + `">` + html.EscapeString(text) + "</a>"
}
