package workbench

import (
	"html"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/auditgame/auditgame/internal/lists"
)

var anchor = regexp.MustCompile(`(?s)<a [^>]*?href="([^"]*)"[^>]*>(.*?)</a>`)

// withoutDeadLinks leaves just the text of each link to a file that will not be beside the page.
func (e Export) withoutDeadLinks(page string, saved []string) (text string, dead []string) {
	coming := slices.Concat(saved, lists.Map(e.Notebooks, PageName))
	text = anchor.ReplaceAllStringFunc(page, func(link string) string {
		parts := anchor.FindStringSubmatch(link)
		target, err := url.Parse(html.UnescapeString(parts[1]))
		if err != nil || target.Scheme != "" || target.Host != "" || target.Path == "" ||
			slices.Contains(coming, path.Clean(target.Path)) {
			return link
		}
		if _, err := os.Stat(filepath.Join(e.Out.Dir, filepath.FromSlash(target.Path))); err == nil {
			return link
		}
		if !slices.Contains(dead, target.Path) {
			dead = append(dead, target.Path)
		}
		return parts[2]
	})
	return text, dead
}
