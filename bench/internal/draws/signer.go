// Package draws holds the secret draws, the digests and the calendars of real audits.
// A published schedule must verify in every later release, so its messages never change.
package draws

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math/rand/v2"
	"regexp"
	"strings"
)

// Signer is HMAC-SHA-256 under a secret. Only the function holds that secret.
type Signer func(message []byte) [sha256.Size]byte

// NewSigner returns the signer of a secret.
func NewSigner(secret []byte) Signer {
	return func(message []byte) [sha256.Size]byte {
		mac := hmac.New(sha256.New, secret)
		mac.Write(message)
		return [sha256.Size]byte(mac.Sum(nil))
	}
}

// Sign signs each field after its length, so that no two lists give one message.
func (s Signer) Sign(fields ...string) [sha256.Size]byte {
	var message []byte
	for _, field := range fields {
		message = append(binary.BigEndian.AppendUint64(message, uint64(len(field))), field...)
	}
	return s(message)
}

// Digest returns the fingerprint of a statement, in hexadecimal.
func (s Signer) Digest(statement string) string {
	sum := s.Sign("auditgame digest 1", statement)
	return hex.EncodeToString(sum[:])
}

var alphanumeric = regexp.MustCompile(`[a-z0-9]+`)

// Mixed returns a signer whose draws also depend on a public value, unless that is empty. Only its
// letters and digits count, so that trying other spellings gains little.
func (s Signer) Mixed(publicValue string) Signer {
	if publicValue == "" {
		return s
	}
	words := alphanumeric.FindAllString(strings.ToLower(publicValue), -1)
	secret := s.Sign("auditgame public value 1", strings.Join(words, ""))
	return NewSigner(secret[:])
}

// Period is the stream that shares out one period's audits among all firms.
func (s Signer) Period(label string) rand.Source {
	return rand.NewChaCha8(s.Sign("auditgame allocation 1", label))
}
