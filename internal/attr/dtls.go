package attr

import (
	"crypto"
	"encoding/hex"
	"strings"

	"github.com/sdpneg/sdpneg/internal/sdptext"
)

// Fingerprint is an a=fingerprint line (RFC 8122 §5).
type Fingerprint struct {
	Name string // of the hash, in lower case
	Hex  string // pairs of digits between colons
}

// ParseFingerprint reads HASH XX:XX:... It checks the length for the hashes that [HashNamed] knows.
func ParseFingerprint(value string) (Fingerprint, bool) {
	name, digits := sdptext.CutField(value)
	f := Fingerprint{strings.ToLower(name), digits}
	for i := range len(digits) {
		if c := digits[i]; i%3 == 2 && c != ':' || i%3 != 2 && !isHex(c) {
			return f, false
		}
	}
	hash := HashNamed(f.Name)
	return f, sdptext.IsToken(name) && len(digits)%3 == 2 && (hash == 0 || len(digits) == 3*hash.Size()-1)
}

func isHex(c byte) bool { return '0' <= c && c <= '9' || 'a' <= c|0x20 && c|0x20 <= 'f' }

// Digest returns the octets of a fingerprint that ParseFingerprint accepted.
func (f Fingerprint) Digest() []byte {
	digest, _ := hex.DecodeString(strings.ReplaceAll(f.Hex, ":", ""))
	return digest
}

// HashNamed returns the hash with a name in lower case, or 0. MD2 and MD5 must not be used (RFC 8122 §5).
func HashNamed(name string) crypto.Hash {
	switch name {
	case "sha-1":
		return crypto.SHA1
	case "sha-224":
		return crypto.SHA224
	case "sha-256":
		return crypto.SHA256
	case "sha-384":
		return crypto.SHA384
	case "sha-512":
		return crypto.SHA512
	}
	return 0
}

// Setup is a value of a=setup (RFC 4145 §4).
type Setup string

// The values. The zero one is a missing line.
const (
	Active   Setup = "active"
	Passive  Setup = "passive"
	ActPass  Setup = "actpass"
	HoldConn Setup = "holdconn"
)

// ParseSetup reads a role in any case.
func ParseSetup(value string) (Setup, bool) {
	s := Setup(strings.ToLower(value))
	return s, s == Active || s == Passive || s == ActPass || s == HoldConn
}
