package cellpipe

import (
	"encoding/gob"
	"errors"
	"io"
	"strings"
)

// Serve is the kernel's end. It hands each output in out to show and
// acknowledges on back, until out ends. Widget traffic is dropped.
func Serve(out io.Reader, back io.Writer, show func(data Bundle, displayID string)) error {
	claimCommValue()
	decoder, encoder := gob.NewDecoder(out), gob.NewEncoder(back)
	for {
		var m message
		err := decoder.Decode(&m)
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if request, ok := m.Data[commKey].(commValue); ok && request.Address == syncAddress {
			if err := encoder.Encode(commValue{ackAddress, request.Value}); err != nil {
				return err
			}
		}
		if !isControl(m.Data) {
			show(m.Data, m.DisplayID)
		}
	}
}

func isControl(data Bundle) bool {
	for mime := range data {
		if strings.HasPrefix(mime, "gonb/") {
			return true
		}
	}
	return false
}
