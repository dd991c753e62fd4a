package sdes_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/internal/sdes"
	"github.com/sdpneg/sdpneg/internal/sdptext"
)

// section reads the attribute lines as those of one section.
func section(lines string) *sdptext.Section {
	d, err := sdptext.ReadString("v=0\r\no=- 1 1 IN IP4 192.0.2.1\r\ns=-\r\nt=0 0\r\nm=audio 9 RTP/SAVP 0\r\n"+lines+"\r\n", sdptext.Limits{Bytes: 1 << 20, Sections: 8})
	if err != nil || len(d.Sections) == 0 {
		return &sdptext.Section{}
	}
	return &d.Sections[0]
}

// From RFC 4568 §7.1.5.
const (
	key   = "inline:WVNfX19zZW1jdGwgKCkgewkyMjA7fQp9CnVubGVz"
	other = "inline:PS1uQCVeeCFCanVmcjkpPywjNWhcYD0mXXtxaVBR"
	head  = "a=crypto:1 AES_CM_128_HMAC_SHA1_80 "
)

func ExampleRead() {
	c := sdes.Read(section(head + key + "|2^20|1066:4"))[0]
	fmt.Printf("%d %s %d %x\n", c.Tag, c.Suite, c.Keys[0].Lifetime, c.Keys[0].MKI)
	// Output: 1 AES_CM_128_HMAC_SHA1_80 1048576 0000042a
}

var verdicts = map[string]string{
	head + key:                                   "usable",
	head + key + "|2^48":                         "usable",
	head + key + "|1000":                         "usable",
	head + key + "|1:128":                        "usable",
	head + key + "|1:4;" + other + "|2:4":        "usable",
	head + key + " WSH=64 FEC_ORDER=FEC_SRTP -X": "usable",
	head + key + " KDR=1":                        "unsupported",
	head + key + " UNENCRYPTED_SRTCP":            "unsupported",
	head + "uri:x":                               "unsupported",
	"a=crypto:1 F8_128_HMAC_SHA1_80 " + key:      "unsupported",
	head:                                         "crypto-syntax",
	"a=crypto:1234567890 X " + key:               "crypto-syntax",
	head + "inline:!":                            "crypto-key",
	head + key + "AAAA":                          "crypto-key",
	head + key + "|2^49":                         "crypto-key",
	head + key + "|0":                            "crypto-key",
	head + key + "|256:1":                        "crypto-key",
	head + key + "|1:129":                        "crypto-key",
	head + key + ";" + other:                     "crypto-key",
	head + key + "|1:4;" + other + "|2:2":        "crypto-key",
	head + key + "|1:4;" + other + "|1:4":        "crypto-key", // RFC 3711 §3.1: an MKI identifies one key
	head + key + " X":                            "crypto-session-parameter",
	head + key + "\r\n" + head + other:           "crypto-tag-repeated",
}

func TestVerdicts(t *testing.T) {
	for lines, want := range verdicts {
		all := sdes.Read(section(lines))
		c, got := all[len(all)-1], "unsupported"
		if c.Fault != nil {
			got = c.Fault.Rule.ID
		} else if c.Usable() {
			got = "usable"
		}
		assert.Equal(t, want, got, lines)
	}
}

func FuzzRead(f *testing.F) {
	for lines := range verdicts {
		f.Add(lines)
	}
	f.Fuzz(func(t *testing.T, lines string) {
		for _, c := range sdes.Read(section(lines)) {
			if c.Usable() {
				again := sdes.Read(section(string(sdes.Append([]byte("a=crypto:"), c.Tag, c.Suite, c.Keys[0].KeyAndSalt))))[0]
				require.True(t, again.Usable())
				require.Equal(t, c.Tag, again.Tag)
				require.Equal(t, c.Keys[0].KeyAndSalt, again.Keys[0].KeyAndSalt)
			}
		}
	})
}
