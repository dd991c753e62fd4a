package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	browsersDir   = offersDir + "/browsers"
	testPassword  = "goldengoldengoldengolden"
	testCandidate = "1 1 udp 2130706431 192.0.2.20 6004 typ host"
)

func hexPairs(n int) string { return strings.Repeat("AB:", n-1) + "AB" }

// asBrowserPeer runs a step under the webrtc preset, which must succeed.
func asBrowserPeer(t *testing.T, args ...string) (stdout, stderr string) {
	t.Helper()
	status, stdout, stderr := call(nil, append(args, "--policy", "webrtc")...)
	require.Equal(t, exitDone, status, stderr)
	return stdout, stderr
}

func valueOf(t *testing.T, description, attribute string) string {
	t.Helper()
	match := regexp.MustCompile(`a=` + attribute + `:(.+)\r`).FindStringSubmatch(description)
	require.NotNil(t, match, "no a=%s in %s", attribute, description)
	return match[1]
}

func TestThrowawayValuesStayInTheSession(t *testing.T) {
	state := filepath.Join(t.TempDir(), "state")
	answer, stderr := asBrowserPeer(t, "answer", "--state", state, "--candidate", testCandidate, browsersDir+"/chromium.sdp")
	assert.Contains(t, answer, "c=IN IP4 192.0.2.20\r\n")
	assert.Contains(t, stderr, "throwaway ICE credentials")
	assert.Contains(t, stderr, "throwaway fingerprint")
	assert.NotContains(t, stderr, valueOf(t, answer, "ice-pwd"))

	offer, stderr := asBrowserPeer(t, "offer", "--state", state, "--add", "audio")
	assert.NotContains(t, stderr, "throwaway")
	for _, attribute := range []string{"ice-ufrag", "ice-pwd", "fingerprint", "candidate"} {
		assert.Equal(t, valueOf(t, answer, attribute), valueOf(t, offer, attribute))
	}
}

func TestThrowawayValuesOutliveOurOffer(t *testing.T) {
	dir := t.TempDir()
	state, offerFile, answerFile := filepath.Join(dir, "state"), filepath.Join(dir, "offer"), filepath.Join(dir, "answer")
	first, _ := asBrowserPeer(t, "offer", "--state", state)
	require.NoError(t, os.WriteFile(offerFile, []byte(first), 0o600))
	answer, _ := asBrowserPeer(t, "answer", offerFile)
	require.NoError(t, os.WriteFile(answerFile, []byte(answer), 0o600))
	asBrowserPeer(t, "accept", "--state", state, answerFile)
	second, stderr := asBrowserPeer(t, "offer", "--state", state)
	assert.NotContains(t, stderr, "throwaway")
	for _, attribute := range []string{"ice-ufrag", "ice-pwd", "fingerprint"} {
		assert.Equal(t, valueOf(t, first, attribute), valueOf(t, second, attribute))
	}
}

func TestBareFingerprintIsNamedByItsLength(t *testing.T) {
	for size, hash := range map[int]string{20: "sha-1", 28: "sha-224", 32: "sha-256", 48: "sha-384", 64: "sha-512"} {
		offer, _ := asBrowserPeer(t, "offer", "--fingerprint", strings.ToLower(hexPairs(size)))
		assert.Equal(t, hash+" "+hexPairs(size), valueOf(t, offer, "fingerprint"))
	}
}

func TestBadWebRTCFlags(t *testing.T) {
	for flag, want := range map[string]string{
		"--ice-pwd=secret":              "22 to 256",
		"--ice-ufrag=a":                 "4 to 256",
		"--fingerprint=sha-256 AB:CD":   "32 pairs",
		"--fingerprint=" + hexPairs(31): "32 pairs",
		"--candidate=192.0.2.20":        "want a candidate",
		"--dtls=on":                     "off, optional, required",
		"--dtls=off":                    "data channels need DTLS",
		"--srtp=required":               "both required",
	} {
		status, stdout, stderr := call(nil, "offer", "--policy", "webrtc", flag)
		assert.Equal(t, exitCannotRun, status, flag)
		assert.Empty(t, stdout)
		assert.Contains(t, stderr, want)
		assert.NotContains(t, stderr, "secret")
	}
}

func TestExplainBrowsers(t *testing.T) {
	for browser, wants := range map[string][]string{
		"chromium": {
			"mid 1", "BUNDLE: on the transport of stream 0", "ICE: the offerer controls", "DTLS: the answerer is the client",
			"nack pli for 96", "answerer at SCTP port 5000 takes messages of 262144 octets", `"bundled_on": 0`, `"client": "answerer"`,
		},
		"firefox": {"simulcast: offerer sends q, h, f", "sdes:rtp-stream-id, only from the offerer", `"offerer_layers"`},
	} {
		offer, answer := browsersDir+"/"+browser+".sdp", browsersDir+"/"+browser+".answer.sdp"
		_, table, _ := call(nil, "explain", offer, answer)
		_, json, _ := call(nil, "explain", "--json", offer, answer)
		for _, want := range wants {
			assert.Contains(t, table+json, want)
		}
		assert.NotContains(t, table+json, testPassword)
		assert.NotContains(t, table+json, valueOf(t, readText(t, offer), "ice-pwd"))
	}
}
