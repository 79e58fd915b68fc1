// Package cellpipe is both ends of GoNB's display protocol: a gob stream of
// outputs from a cell's process to its kernel, and one of acknowledgements back.
package cellpipe

import (
	"encoding/gob"
	"sync"

	"github.com/auditgame/auditgame/internal/incell"
)

// The environment variables that name the two pipes.
const (
	EnvOut  = incell.EnvPipe
	EnvBack = "GONB_PIPE_BACK"
)

const (
	commKey       = "gonb/comm_value"
	commValueName = "github.com/janpfeifer/gonb/gonbui/protocol.CommValue"
	syncAddress   = "#gonbui/sync"
	ackAddress    = "#gonbui/sync_ack"
)

// Bundle maps MIME types to content. It is a named type so that its gob
// definition cannot repeat one that gonbui sends down the same pipe.
type Bundle map[string]any

type message struct {
	Data      Bundle
	DisplayID string
	Padding   []byte // No kernel reads this; see client.push.
}

type commValue struct {
	Address string
	Value   any
}

// claimCommValue registers commValue under GoNB's name for it. It reports false
// when the program imports gonbui, which has taken the name.
var claimCommValue = sync.OnceValue(func() (claimed bool) {
	defer func() { claimed = recover() == nil }()
	gob.RegisterName(commValueName, commValue{})
	return true
})
