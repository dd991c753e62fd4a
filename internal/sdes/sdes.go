// Package sdes reads and writes a=crypto, which carries SRTP keys in SDP
// (RFC 4568). Nothing that it reports holds key material.
package sdes

import (
	"encoding/base64"
	"strconv"
	"strings"

	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/policy"
)

// A Crypto is one a=crypto line.
type Crypto struct {
	Line      int
	Tag       int
	SuiteName string       // in upper case
	Suite     policy.Suite // 0 for one that we do not have
	Keys      []Key
	// Unsupported names a valid session parameter that we cannot carry out, if there is one.
	Unsupported string
	Fault       *rule.Finding // why the line is invalid; nil if it is not
}

// Usable reports whether a host can carry the line out.
func (c *Crypto) Usable() bool { return c.Fault == nil && c.Suite != 0 && c.Unsupported == "" }

// mostLines bounds the cost of comparing an offer's lines with an answer's.
const mostLines = 64

// Read returns the lines of a section, in order.
func Read(s *sdptext.Section) []Crypto {
	var all []Crypto
	for line := range s.All(sdptext.Crypto) {
		c := parse(int(line.Number), line.Value)
		for _, earlier := range all {
			if c.Fault == nil && earlier.Fault == nil && earlier.Tag == c.Tag {
				c.fail(rule.CryptoTagRepeated, "the tag %d is used again", c.Tag)
			}
		}
		if all = append(all, c); len(all) == mostLines {
			break
		}
	}
	return all
}

func (c *Crypto) fail(broken *rule.Rule, format string, args ...any) {
	if c.Fault == nil {
		f := broken.At(c.Line, format, args...)
		c.Fault = &f
	}
}

func parse(line int, value string) Crypto {
	c := Crypto{Line: line, Tag: -1}
	fields := strings.Fields(value)
	if len(fields) < 3 {
		c.fail(rule.CryptoSyntax, "the line needs a tag, a suite and a key")
		return c
	}
	tag, err := strconv.ParseUint(fields[0], 10, 32)
	if err != nil || len(fields[0]) > 9 || len(fields[0]) > 1 && fields[0][0] == '0' {
		c.fail(rule.CryptoSyntax, "the tag is not a number of at most 9 digits, without a leading zero")
		return c
	}
	c.Tag = int(tag)
	// The length keeps a misplaced key out of messages.
	if name := strings.ToUpper(fields[1]); len(name) < 36 && strings.Trim(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_") == "" {
		c.SuiteName = name
	} else {
		c.fail(rule.CryptoSyntax, "the suite is not a name")
		return c
	}
	_ = c.Suite.UnmarshalText([]byte(c.SuiteName)) // an unknown suite is legal, and stays 0
	c.parseKeys(fields[2])
	for _, param := range fields[3:] {
		c.parseSessionParam(param)
	}
	return c
}

// parseSessionParam applies RFC 4568 §6.3.
func (c *Crypto) parseSessionParam(param string) {
	param = strings.ToUpper(param)
	switch name, _, _ := strings.Cut(param, "="); {
	case name == "WSH" || param == "FEC_ORDER=FEC_SRTP" || param == "KDR=0" || strings.HasPrefix(name, "-"):
		// A hint, the defaults, and what may be ignored.
	case name == "KDR" || name == "FEC_ORDER" || name == "FEC_KEY" ||
		name == "UNENCRYPTED_SRTP" || name == "UNENCRYPTED_SRTCP" || name == "UNAUTHENTICATED_SRTP":
		c.Unsupported = name
	default:
		c.fail(rule.CryptoSessionParameter, "a session parameter is unknown, and has no leading dash to make it optional")
	}
}

// Append appends the value of an a=crypto line for one master key and salt.
func Append(b []byte, tag int, suite policy.Suite, keyAndSalt []byte) []byte {
	b = append(strconv.AppendInt(b, int64(tag), 10), ' ')
	b = append(append(b, suite.String()...), " inline:"...)
	return base64.StdEncoding.AppendEncode(b, keyAndSalt)
}
