package policy

import (
	"fmt"
	"strings"
)

// A Suite is an SRTP cipher with its authentication. Its value is that of
// pion/srtp's ProtectionProfile, so srtp.ProtectionProfile(suite) converts it.
type Suite uint16

// The suites.
const (
	AES128SHA80 Suite = 1 // AES_CM_128_HMAC_SHA1_80
	AES128SHA32 Suite = 2 // AES_CM_128_HMAC_SHA1_32
	AES256SHA80 Suite = 3 // AES_256_CM_HMAC_SHA1_80
	AES256SHA32 Suite = 4 // AES_256_CM_HMAC_SHA1_32
	AES128GCM   Suite = 7 // AEAD_AES_128_GCM
	AES256GCM   Suite = 8 // AEAD_AES_256_GCM
)

// allSuites has first the one that every peer has, and last the short tags.
func allSuites() []Suite {
	return []Suite{AES128SHA80, AES256GCM, AES128GCM, AES256SHA80, AES256SHA32, AES128SHA32}
}

type suiteFacts struct {
	name           string
	key, salt, tag int
}

func (s Suite) facts() suiteFacts {
	switch s {
	case AES128SHA80:
		return suiteFacts{"AES_CM_128_HMAC_SHA1_80", 16, 14, 10}
	case AES128SHA32:
		return suiteFacts{"AES_CM_128_HMAC_SHA1_32", 16, 14, 4}
	case AES256SHA80:
		return suiteFacts{"AES_256_CM_HMAC_SHA1_80", 32, 14, 10}
	case AES256SHA32:
		return suiteFacts{"AES_256_CM_HMAC_SHA1_32", 32, 14, 4}
	case AES128GCM:
		return suiteFacts{"AEAD_AES_128_GCM", 16, 12, 16}
	case AES256GCM:
		return suiteFacts{"AEAD_AES_256_GCM", 32, 12, 16}
	}
	return suiteFacts{name: fmt.Sprintf("%%!(%d)", uint16(s))}
}

// String returns the name in a=crypto.
func (s Suite) String() string { return s.facts().name }

// Sizes returns the octets of the master key, of the master salt and of the tag on each SRTP packet.
func (s Suite) Sizes() (key, salt, tag int) {
	f := s.facts()
	return f.key, f.salt, f.tag
}

// MarshalText returns the name in a=crypto.
func (s Suite) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads the name in a=crypto, in any case.
func (s *Suite) UnmarshalText(text []byte) error {
	var names []string
	for _, suite := range allSuites() {
		if strings.EqualFold(suite.String(), string(text)) {
			*s = suite
			return nil
		}
		names = append(names, suite.String())
	}
	return unknown("suite", string(text), names)
}
