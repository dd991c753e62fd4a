package main

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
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
)

// withoutRandomness replaces the session ID and the SSRC by fixed, valid ones.
func withoutRandomness(answer string) string {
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
	status, answer, stderr := call(nil, "answer", "--policy", offersDir+"/policy.yaml",
		"--addr", "192.0.2.20", "--addr", "2001:db8::20", "--port", "6004", offer)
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
