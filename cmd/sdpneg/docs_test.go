package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// between returns the text of a document from one mark to the next.
func between(t *testing.T, document, from, to string) string {
	t.Helper()
	_, rest, found := strings.Cut(readText(t, filepath.Join(moduleRoot, document)), from)
	require.True(t, found, "%s lacks %q", document, from)
	text, _, _ := strings.Cut(rest, to)
	return text
}

func TestReadmeProgram(t *testing.T) {
	program := filepath.Join(t.TempDir(), "main.go")
	require.NoError(t, os.WriteFile(program, []byte(between(t, "README.md", "```go\n", "```")), 0o600))
	cmd := exec.CommandContext(t.Context(), "go", "run", program)
	cmd.Dir = moduleRoot
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", out)
	assert.Contains(t, string(out), "m=audio 6004 RTP/AVP 97 98 0\r\n")
	assert.Contains(t, string(out), "send payload type 97 to 192.0.2.10:49170\n")
}

func TestReadmeCommand(t *testing.T) {
	args := strings.Fields(between(t, "README.md", "go run ./cmd/sdpneg", "#"))
	t.Chdir(moduleRoot)
	status, stdout, stderr := call(nil, args...)
	require.Equal(t, exitDone, status, stderr)
	assert.Contains(t, stdout, "a=rtpmap:96 G719/48000/2\r\n")
	assert.Contains(t, stderr, "stream 1 (video): rejected")
}

func TestReadmeCheck(t *testing.T) {
	args, want, _ := strings.Cut(between(t, "README.md", "$ bin/sdpneg ", "```"), "\n")
	t.Chdir(moduleRoot)
	status, stdout, stderr := call(nil, strings.Fields(args)...)
	assert.Equal(t, exitNo, status)
	assert.Equal(t, want, stdout, stderr)
}

func TestManualTable(t *testing.T) {
	args, want, _ := strings.Cut(between(t, "docs/cli.md", "$ sdpneg ", "```"), "\n")
	t.Chdir(offersDir + "/written")
	_, stdout, stderr := call(nil, strings.Fields(args)...)
	assert.Equal(t, want, stdout, stderr)
}
