package conformance_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestMalformedCryptoShowsNoKey(t *testing.T) {
	const key, suite = "QUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFB", " AES_CM_128_HMAC_SHA1_80 "
	for _, value := range []string{
		key, "1 " + key, "1 " + key + " x", key + suite + "x", "x" + suite + key, "1" + suite + "inline " + key,
		"1" + suite + "inline:" + key + " " + key, "1" + suite + "inline:" + key + "|" + key, "1" + suite + "inline:" + key + ";" + key,
	} {
		source, _ := expand(t, "offer", "m=audio 5004 RTP/SAVP 0\na=crypto:"+value+"\n", 1, 1)
		report, err := newChecker(t).Description(source)
		require.NoError(t, err)
		require.NotEmpty(t, report.Findings, value)
		text, err := json.Marshal(report.Findings)
		require.NoError(t, err)
		assert.NotContains(t, string(text), key[:8], value)
	}
}
