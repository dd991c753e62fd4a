package main

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/pion/sdp/v3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var update = flag.Bool("update", false, "rewrite the golden answers")

var (
	sessionID = regexp.MustCompile(`(?m)^(o=\S+) \d+`)
	ownSSRC   = regexp.MustCompile(`int-delay=[0-9A-F]{1,8}:`)
	ownName   = regexp.MustCompile(`cname:(\S+)`)
	ownSource = regexp.MustCompile(`(?m)^a=ssrc:(\d+)`)
)

// withoutRandomness replaces the session ID, the SSRCs and the CNAME by fixed, valid ones.
func withoutRandomness(answer string) string {
	if name := ownName.FindStringSubmatch(answer); name != nil {
		answer = strings.ReplaceAll(answer, name[1], "random")
	}
	for i, source := range ownSource.FindAllStringSubmatch(answer, -1) {
		answer = strings.ReplaceAll(answer, source[1], strconv.Itoa(i+1))
	}
	return ownSSRC.ReplaceAllString(sessionID.ReplaceAllString(answer, "$1 1"), "int-delay=5EED5EED:")
}

func TestGoldenAnswers(t *testing.T) {
	names, err := filepath.Glob(offersDir + "/*/*.sdp")
	require.NoError(t, err)
	require.NotEmpty(t, names)
	for _, name := range names {
		if !strings.HasSuffix(name, ".answer.sdp") {
			t.Run(filepath.Base(name), func(t *testing.T) { checkGolden(t, name) })
		}
	}
}

func checkGolden(t *testing.T, offer string) {
	local := []string{"--policy", offersDir + "/policy.yaml", "--addr", "192.0.2.20", "--addr", "2001:db8::20", "--port", "6004"}
	if filepath.Base(filepath.Dir(offer)) == "browsers" {
		local = []string{
			"--policy", browsersDir + "/policy.yaml", "--candidate", testCandidate,
			"--ice-ufrag", "gold", "--ice-pwd", testPassword, "--fingerprint", "sha-256 " + hexPairs(32),
		}
	}
	status, answer, stderr := call(nil, append([]string{"answer", offer}, local...)...)
	assert.NotContains(t, stderr, "throwaway")
	require.Equal(t, exitDone, status, stderr)
	assert.NotContains(t, stderr, "deviation")

	golden := strings.TrimSuffix(offer, ".sdp") + ".answer.sdp"
	if *update {
		require.NoError(t, os.WriteFile(golden, []byte(withoutRandomness(answer)), 0o644))
	}
	assert.Equal(t, readText(t, golden), withoutRandomness(answer))

	for _, name := range []string{offer, golden} {
		text := readText(t, name)
		assert.Equal(t, strings.Count(text, "\n"), strings.Count(text, "\r\n"), "%s has a bare LF", name)
		assert.NoError(t, new(sdp.SessionDescription).UnmarshalString(text), name)
	}
	_, explained, _ := call(nil, "explain", "--json", offer, golden)
	assert.Contains(t, explained, `"deviations": []`)
	assert.NotContains(t, explained, "null")
	assert.Contains(t, readText(t, offersDir+"/README.md"), "/"+filepath.Base(offer)+"`", "its origin is not recorded")
}
