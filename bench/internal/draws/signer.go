// Package draws holds the secret draws, the digests and the calendars of real audits.
// A published schedule must verify in every later release, so its messages never change.
package draws

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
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
	secret := s.Sign("auditgame public value 1", PlainValue(publicValue))
	return NewSigner(secret[:])
}

// PlainValue is what counts of a public value.
func PlainValue(publicValue string) string {
	return strings.Join(alphanumeric.FindAllString(strings.ToLower(publicValue), -1), "")
}

// CheckValue refuses a public value of which nothing, or not every digit, would count.
func CheckValue(publicValue string) error {
	otherDigit := func(r rune) bool { return r > unicode.MaxASCII && unicode.IsNumber(r) }
	if publicValue != "" && (PlainValue(publicValue) == "" || strings.ContainsFunc(publicValue, otherDigit)) {
		return fmt.Errorf("only the digits 0 to 9 and the letters a to z count, so write %q with those", publicValue)
	}
	return nil
}

// Stream is that of a draw in version 2. It needs nothing but HMAC, so that anyone can make it again.
func (s Signer) Stream(fields ...string) rand.Source { return &stream{sign: s, fields: fields} }

type stream struct {
	sign   Signer
	fields []string
	blocks int
	left   []byte
}

func (s *stream) Uint64() uint64 {
	if len(s.left) == 0 {
		block := s.sign.Sign(append(slices.Clip(s.fields), strconv.Itoa(s.blocks))...)
		s.left, s.blocks = block[:], s.blocks+1
	}
	value := binary.BigEndian.Uint64(s.left)
	s.left = s.left[8:]
	return value
}

// Period is the stream that shares out one period's audits among all firms.
func (s Signer) Period(label string) rand.Source {
	return rand.NewChaCha8(s.Sign("auditgame allocation 1", label))
}
