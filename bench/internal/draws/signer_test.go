package draws

import (
	"encoding/hex"
	"strings"
	"testing"
)

// The values in these tests come from Python, by "Draws and digests" in docs/methods/panels.md:
//
//	def sign(key, *fields):
//	    message = b"".join(struct.pack(">Q", len(f.encode())) + f.encode() for f in fields)
//	    return hmac.digest(key, message, "sha256")
//
// Published schedules rest on them. If a test fails, mend the code and leave the value.

// released has the key bytes(range(32)).
func released() Signer {
	key := make([]byte, 32)
	for i := range key {
		key[i] = byte(i)
	}
	return NewSigner(key)
}

func signed(s Signer, fields ...string) string {
	sum := s.Sign(fields...)
	return hex.EncodeToString(sum[:])
}

func TestSignaturesMatchPython(t *testing.T) {
	s := released()
	for _, c := range []struct {
		fields []string
		want   string
	}{
		{nil, "d38b42096d80f45f826b44a9d5607de72496a415d3f4a1a8c88e3bb9da8dc1cb"},
		{[]string{""}, "9f0cd9b94097fe4929918d2b8942b34439574261a35dc50163f06c67d4e48899"},
		{[]string{"ab", "c"}, "17eca1f3cf4e1f92cd415f54de5121e367cbc209edff96da287c5cd432cf9a46"},
		{[]string{"a", "bc"}, "3bddf4bc854ae05364f6353a7ec018de74fb1fe6bb599207f172368d9490b9dd"},
		{[]string{"Zürich"}, "75b17a7555a4789142bd52b2367e57ee8395817214084b28eeb2c25df931b940"},
		{[]string{strings.Repeat("x", 300)}, "44d061fe11b8508ed7b083ad2aa6caced794942962fee52ff000632b036c562b"},
	} {
		if got := signed(s, c.fields...); got != c.want {
			t.Errorf("%q is signed %s, want %s", c.fields, got, c.want)
		}
	}
}

func TestADigestMatchesPython(t *testing.T) {
	const want = "f46c27743546f6799b50f82a8b1ed077c2fd148b3cd9219c6046e79262538838"
	if got := released().Digest(`{"horizon":12,"start":"2024Q1"}`); got != want {
		t.Errorf("the digest is %s, want %s", got, want)
	}
}

func TestAPublicValueReplacesTheKeyByItsLettersAndDigits(t *testing.T) {
	// Under the key sign("auditgame public value 1", "draw7041123").
	const want = "b138dfb07e14875a5ea935f698bd5910d80a4edf91631c7bd5a556b744c00a49"
	for _, value := range []string{"draw7041123", "Draw 7: 04, 11, 23", " DRAW_7\t04–11–23 é\n"} {
		if got := signed(released().Mixed(value), "ab", "c"); got != want {
			t.Errorf("with %q the signature is %s, want %s", value, got, want)
		}
	}
}

func TestNoPublicValueLeavesTheKey(t *testing.T) {
	if got, want := signed(released().Mixed(""), "a"), signed(released(), "a"); got != want {
		t.Errorf("the signature is %s, want %s", got, want)
	}
}
