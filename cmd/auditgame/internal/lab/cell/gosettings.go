package cell

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"regexp"
)

var moduleFlags = regexp.MustCompile(`(^|\s)--?(mod|modfile)=\S*`)

// goSettings returns the environment variables that override those of the user's
// Go settings under which no cell could be built and run. Cells are built in a
// workspace, for this machine.
func goSettings() ([]string, error) {
	cmd := exec.Command("go", "env", "-json", "GOFLAGS", "GO111MODULE", "GOOS", "GOARCH", "GOHOSTOS", "GOHOSTARCH")
	cmd.Env = append(os.Environ(), "GOWORK=off")
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go env: %w", err)
	}
	var current map[string]string
	if err := json.Unmarshal(out, &current); err != nil {
		return nil, fmt.Errorf("go env: %w", err)
	}
	var overrides []string
	if moduleFlags.MatchString(current["GOFLAGS"]) {
		// An empty variable would not override "go env -w".
		overrides = append(overrides, "GOFLAGS=-mod=readonly "+moduleFlags.ReplaceAllString(current["GOFLAGS"], ""))
	}
	if current["GO111MODULE"] == "off" {
		overrides = append(overrides, "GO111MODULE=on")
	}
	if current["GOOS"] != current["GOHOSTOS"] || current["GOARCH"] != current["GOHOSTARCH"] {
		overrides = append(overrides, "GOOS="+current["GOHOSTOS"], "GOARCH="+current["GOHOSTARCH"])
	}
	return overrides, nil
}

// GoSettings returns the environment variables that GoNB needs to build cells. It
// does not name its workspace, so the user's GOWORK must go too.
func GoSettings() ([]string, error) {
	overrides, err := goSettings()
	return append([]string{"GOWORK="}, overrides...), err
}
