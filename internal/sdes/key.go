package sdes

import (
	"bytes"
	"encoding/base64"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/sdpneg/sdpneg/internal/rule"
)

// A Key is one master key of a line (RFC 4568 §6.1).
type Key struct {
	KeyAndSalt []byte
	Lifetime   uint64 // in packets; 0 for the suite's own
	MKI        []byte // as it is in a packet; nil for none
}

const (
	lifetimeBits = 48 // §6.2
	longestMKI   = 128
	mostKeys     = 64
)

func (c *Crypto) parseKeys(params string) {
	for param := range strings.SplitSeq(params, ";") {
		method, info, ok := strings.Cut(param, ":")
		switch {
		case !ok || method == "":
			c.fail(rule.CryptoSyntax, "a key does not start with inline:")
		case !strings.EqualFold(method, "inline"):
			c.Unsupported = "a key method other than inline"
		case len(c.Keys) == mostKeys:
			c.Unsupported = "more than " + strconv.Itoa(mostKeys) + " keys"
		default:
			c.Keys = append(c.Keys, c.parseKey(info))
		}
	}
	for i, k := range c.Keys {
		if slices.ContainsFunc(c.Keys[:i], func(earlier Key) bool { return k.MKI != nil && bytes.Equal(earlier.MKI, k.MKI) }) {
			c.fail(rule.CryptoKey, "two keys have the same MKI")
		}
		if len(c.Keys) > 1 && (k.MKI == nil || len(k.MKI) != len(c.Keys[0].MKI)) {
			c.fail(rule.CryptoKey, "each of several keys needs an MKI, all of one length")
		}
	}
}

func (c *Crypto) parseKey(info string) (k Key) {
	encoded, options, _ := strings.Cut(info, "|")
	var err error
	if k.KeyAndSalt, err = base64.RawStdEncoding.DecodeString(strings.TrimRight(encoded, "=")); err != nil || encoded == "" {
		c.fail(rule.CryptoKey, "the key is not base64")
	} else if key, salt, _ := c.Suite.Sizes(); c.Suite != 0 && len(k.KeyAndSalt) != key+salt {
		c.fail(rule.CryptoKey, "the key and salt have %d octets, and %s needs %d", len(k.KeyAndSalt), c.Suite, key+salt)
	}
	if options == "" {
		return k
	}
	lifetime, mki, both := strings.Cut(options, "|")
	if !both && strings.Contains(lifetime, ":") {
		lifetime, mki = "", lifetime
	}
	if lifetime != "" {
		if k.Lifetime = parseLifetime(lifetime); k.Lifetime == 0 {
			c.fail(rule.CryptoKey, "the lifetime is not from 1 to 2^%d packets", lifetimeBits)
		}
	}
	if mki != "" {
		if k.MKI = parseMKI(mki); k.MKI == nil {
			c.fail(rule.CryptoKey, "the MKI is not VALUE:LENGTH, with a length from 1 to %d that holds the value", longestMKI)
		}
	}
	return k
}

func parseLifetime(text string) uint64 {
	digits, power := strings.CutPrefix(text, "2^")
	n, err := strconv.ParseUint(digits, 10, 64)
	switch {
	case err != nil || power && n > lifetimeBits || n > 1<<lifetimeBits:
		return 0
	case power:
		return 1 << n
	}
	return n
}

func parseMKI(text string) []byte {
	digits, lengthText, _ := strings.Cut(text, ":")
	length, err := strconv.ParseUint(lengthText, 10, 8)
	if err != nil || length == 0 || length > longestMKI || len(digits) > 3*longestMKI || strings.Trim(digits, "0123456789") != "" {
		return nil
	}
	value, ok := new(big.Int).SetString(digits, 10)
	if !ok || uint64(value.BitLen()) > 8*length {
		return nil
	}
	return value.FillBytes(make([]byte, length))
}
