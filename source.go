// Package auditgame holds no API. It embeds the library's source and the
// notebooks in the command, so that an installed binary can compile notebook
// cells without a checkout. Start at package bench.
package auditgame

import (
	"embed"

	"github.com/auditgame/auditgame/internal/shipped/embedded"
)

//go:embed go.mod go.sum LICENSE bench frames internal notebooks plotting
var files embed.FS

func init() { embedded.Files = files }
