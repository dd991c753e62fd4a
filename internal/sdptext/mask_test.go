package sdptext

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMask(t *testing.T) {
	for text, want := range map[string]string{
		"a=crypto:1 S inline:SECRET|2^20|1:4;inline:SECRET KDR=1": "a=crypto:1 S inline:***|2^20|1:4;inline:*** KDR=1",
		"  A=CRYPTO:1 INLINE: SECRET":                             "  A=CRYPTO:1 INLINE: ***",
		"a=crypto:1 S inlin:SECRETSECRET":                         "a=crypto:1 S inlin:***",
		"a=crypto:1 S SECRETSECRET":                               "a=crypto:1 S ***",
		"a=ICE-pwd:SECRET\r\na=ice-ufrag:u\r\n":                   "a=ICE-pwd:***\r\na=ice-ufrag:u\r\n",
		"a=ice-pwd SECRET":                                        "a=ice-pwd ***",
		"t=0 0\r\tK =clear:SECRET\ra=x":                           "t=0 0\r\tK =***\ra=x",
		"k=base64:SECRET":                                         "k=***",
		"a=key-mgmt:mikey SECRET":                                 "a=key-mgmt:***",
		"a=fmtp:96 mask=1;k=2":                                    "a=fmtp:96 mask=1;k=2",
	} {
		assert.Equal(t, want, Mask(text))
		assert.Equal(t, want, Mask(want))
	}
}

func TestReportsHoldNoKeys(t *testing.T) {
	for _, tail := range []string{
		"a=ice-pwd: SECRET|", "a=ice-pwd :SECRET|", "a=ice-pwd SECRET|", "k=clear:SECRET|c=x|", "a=x|k=clear:SECRET|",
		"a=crypto: 1 S inline:SECRET|", "a=crypto:1 S inline:|SECRET|", "m=audio 1 RTP/SAVP 0 a=crypto:1 S inline:SECRET|",
	} {
		d, err := ReadString(crlf(audio+tail), Limits{})
		report := fmt.Sprint(err)
		if err == nil {
			assert.NotEmpty(t, d.Findings, tail)
			report = fmt.Sprint(d.Findings)
		}
		assert.NotContains(t, report, "SECRET")
	}
}
