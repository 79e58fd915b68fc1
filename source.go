// Package auditgame holds no API. It embeds the library's source and the
// notebooks in the command, so that an installed binary can compile notebook
// cells without a checkout. Start at package bench.
package auditgame

import (
	"embed"

	"github.com/auditgame/auditgame/internal/embedded"
)

// The last line leaves out what users keep in notebooks/ while they work there.
//
//go:embed go.mod go.sum LICENSE bench frames internal plotting
//go:embed notebooks/*.go notebooks/[0-9][0-9]-*.ipynb notebooks/gota.ipynb notebooks/data
var files embed.FS

func init() { embedded.Files = files }
