package kernel

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"
	"time"
)

const (
	protocolVersion = "5.3"
	delimiter       = "<IDS|MSG>"
)

type object = map[string]any

// request is a message from a client.
type request struct {
	identities [][]byte
	header     json.RawMessage // Sent back whole as the parent header.
	kind       string
	content    json.RawMessage
}

// codec signs, checks and frames messages as Jupyter's wire protocol says.
type codec struct {
	key     []byte
	session string
}

// sign returns no signature for an empty key, which turns checking off.
func (c codec) sign(parts [][]byte) []byte {
	if len(c.key) == 0 {
		return nil
	}
	mac := hmac.New(sha256.New, c.key)
	for _, part := range parts {
		mac.Write(part)
	}
	return hex.AppendEncode(nil, mac.Sum(nil))
}

func (c codec) decode(frames [][]byte) (request, error) {
	at := slices.IndexFunc(frames, func(frame []byte) bool { return string(frame) == delimiter })
	if at < 0 || len(frames) < at+6 {
		return request{}, errors.New("parts are missing")
	}
	signature, parts := frames[at+1], frames[at+2:at+6]
	if len(c.key) > 0 && !hmac.Equal(signature, c.sign(parts)) {
		return request{}, errors.New("the signature is wrong")
	}
	var header struct {
		Kind string `json:"msg_type"`
	}
	if err := json.Unmarshal(parts[0], &header); err != nil {
		return request{}, err
	}
	return request{identities: frames[:at], header: parts[0], kind: header.Kind, content: parts[3]}, nil
}

func (c codec) encode(identities [][]byte, parent json.RawMessage, kind string, content object) ([][]byte, error) {
	header := object{
		"msg_id": rand.Text(), "msg_type": kind, "session": c.session, "username": "kernel",
		"date": time.Now().UTC().Format("2006-01-02T15:04:05.000000Z"), "version": protocolVersion,
	}
	var parts [][]byte
	for _, part := range []any{header, parent, object{}, content} {
		encoded, err := json.Marshal(part)
		if err != nil {
			return nil, err
		}
		parts = append(parts, encoded)
	}
	return slices.Concat(identities, [][]byte{[]byte(delimiter), c.sign(parts)}, parts), nil
}
