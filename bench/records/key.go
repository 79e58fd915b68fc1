package records

import (
	"bytes"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/internal/draws"
	"github.com/auditgame/auditgame/bench/records/internal/campaign"
	"github.com/auditgame/auditgame/internal/option"
)

const keyBytes = 32

// Key is the secret from which a real schedule is drawn. Whoever holds it can
// foresee every audit, so it cannot be printed or stored from here.
type Key struct {
	sign draws.Signer
}

// String does not show the key.
func (Key) String() string { return "(a secret key)" }

var errNoKey = errors.New("there is no key; get one from records.NewKey or records.ReadKey")

// NewKey makes a key from the system's randomness, and writes it to a new file that
// only its owner can read. It never replaces a file.
func NewKey(path string) (Key, error) {
	secret := make([]byte, keyBytes)
	if _, err := rand.Read(secret); err != nil {
		return Key{}, err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return Key{}, err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return Key{}, existingKeyError(path)
	}
	if err != nil {
		return Key{}, err
	}
	_, err = fmt.Fprintf(file, "%x\n", secret)
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return Key{}, errors.Join(err, os.Remove(path))
	}
	return keyOf(secret), nil
}

type existingKeyError string

func (existingKeyError) Unwrap() error { return fs.ErrExist }

func (path existingKeyError) Error() string { return path.For(option.Cell) }

func (path existingKeyError) For(r option.Reader) string {
	return fmt.Sprintf("%s exists, and a key never replaces a file; leave out %s to use it, or name a new file",
		string(path), option.NewKey.For(r))
}

// ReadKey reads a key that [NewKey] wrote: 64 hexadecimal digits.
func ReadKey(path string) (Key, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return Key{}, option.Errorf("%w; name the key of this plan, or add %s if the plan is new", err, option.NewKey)
	}
	if err != nil {
		return Key{}, err
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, 16*keyBytes))
	if err != nil {
		return Key{}, err
	}
	digits := bytes.TrimSpace(bytes.TrimPrefix(text, []byte("\uFEFF")))
	secret, err := hex.AppendDecode(nil, digits)
	if err != nil || len(secret) != keyBytes { // That error would quote the file.
		return Key{}, option.Errorf("%s is not a key, which is a line of %d hexadecimal digits; "+
			"if a digest of it is published, restore your copy, as a new key cannot verify that. For a new plan, "+
			"give %s and a new file name", path, 2*keyBytes, option.NewKey)
	}
	return keyOf(secret), nil
}

func keyOf(secret []byte) Key { return Key{sign: draws.NewSigner(secret)} }

func (k Key) plan(cfg bench.Config, options NextOptions) (*campaign.Plan, error) {
	if k.sign == nil {
		return nil, errNoKey
	}
	return campaign.NewPlan(cfg, k.sign, campaign.Options(options))
}
