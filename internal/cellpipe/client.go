package cellpipe

import (
	"encoding/gob"
	"fmt"
	"math/rand/v2"
	"os"
	"sync"
)

// Send shows data in the cell's output, and returns once the kernel has it. An
// output with the displayID of an earlier one replaces that one.
func Send(data Bundle, displayID string) error {
	c, err := connection()
	if err != nil {
		return err
	}
	return c.send(data, displayID)
}

var connection = sync.OnceValues(func() (*client, error) {
	out, err := os.OpenFile(os.Getenv(EnvOut), os.O_WRONLY, 0)
	if err != nil {
		return nil, err
	}
	c := &client{out: gob.NewEncoder(out)}
	if claimCommValue() {
		back, err := os.Open(os.Getenv(EnvBack))
		if err != nil {
			return nil, err
		}
		c.back = gob.NewDecoder(back)
	}
	return c, nil
})

type client struct {
	mu    sync.Mutex
	out   *gob.Encoder
	back  *gob.Decoder // Nil when the pipe back is gonbui's to read.
	syncs int
}

func (c *client) send(data Bundle, displayID string) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.back == nil {
		return c.push(data, displayID)
	}
	if err := c.out.Encode(message{Data: data, DisplayID: displayID}); err != nil {
		return err
	}
	c.syncs++
	if err := c.out.Encode(message{Data: Bundle{commKey: commValue{syncAddress, c.syncs}}}); err != nil {
		return err
	}
	for {
		var reply commValue
		if err := c.back.Decode(&reply); err != nil {
			return err
		}
		if reply.Address == ackAddress && reply.Value == c.syncs {
			return nil
		}
	}
}

// largestPipeBuffer is that of Linux with 64 KiB pages, with room to spare.
const largestPipeBuffer = 2 << 20

// push delivers an output without an acknowledgement. It sends it twice under
// one ID, the second time with more padding than the pipe holds: that write
// cannot end until the kernel has dealt with the first.
func (c *client) push(data Bundle, displayID string) error {
	if displayID == "" {
		displayID = NewDisplayID()
	}
	if err := c.out.Encode(message{Data: data, DisplayID: displayID}); err != nil {
		return err
	}
	return c.out.Encode(message{data, displayID, make([]byte, largestPipeBuffer)})
}

// NewDisplayID returns an ID that no other output of the notebook has.
func NewDisplayID() string { return fmt.Sprintf("auditgame-%x", rand.Uint64()) }
