package main

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/policy"
)

const (
	moduleRoot  = "../.."
	offersDir   = moduleRoot + "/testdata/offers"
	roomOffer   = offersDir + "/written/g719-room.sdp"
	faultyLog   = "testdata/call.log"
	goodCapture = "testdata/baresip-call.pcapng"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"sdpneg": main})
}

func TestScripts(t *testing.T) {
	offers, err := filepath.Abs(offersDir)
	require.NoError(t, err)
	testdata, err := filepath.Abs("testdata")
	require.NoError(t, err)
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("OFFERS", offers)
			env.Setenv("TESTDATA", testdata)
			env.Setenv("GORACE", "atexit_sleep_ms=0") // a second a process otherwise
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "reports": reports},
	})
}

// reports is the script command "reports STATUS PROGRAM ARG...", for a program that must fail.
func reports(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits|reports STATUS PROGRAM ARG...")
	}
	if err := ts.Exec(args[1], args[2:]...); err == nil || err.Error() != "exit status "+args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
}

// exits is like reports, for a program that must also leave standard output empty.
func exits(ts *testscript.TestScript, negated bool, args []string) {
	reports(ts, negated, args)
	if out := ts.ReadFile("stdout"); out != "" {
		ts.Fatalf("it failed, yet printed %q", out)
	}
}

// call runs the command in this process.
func call(stdin io.Reader, args ...string) (status int, stdout, stderr string) {
	var out, errs bytes.Buffer
	status = run(args, stdin, &out, &errs)
	return status, out.String(), errs.String()
}

func readText(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	require.NoError(t, err)
	return string(data)
}

// endless counts what is read from it.
type endless struct{ read int }

func (e *endless) Read(p []byte) (int, error) {
	e.read += len(p)
	return len(p), nil
}

func TestInputIsBounded(t *testing.T) {
	for limit, args := range map[int][]string{
		policy.DefaultLimits().Bytes: {"answer", "-"},
		maxPolicyBytes:               {"offer", "--policy", "-"},
	} {
		var in endless
		status, _, stderr := call(&in, args...)
		assert.Equal(t, exitCannotRun, status)
		assert.Contains(t, stderr, "standard input: too large")
		assert.Equal(t, limit+1, in.read)
	}
}

func TestInputAtTheLimitIsRead(t *testing.T) {
	data, err := readAtMost(strings.NewReader("v=0"), 3)
	require.NoError(t, err)
	assert.Equal(t, "v=0", string(data))
}

func TestControlCharactersAreEscaped(t *testing.T) {
	const controls = "\x1b\u009b\u202e"
	offer := "v=0\r\no=- 1 1 IN IP4 192.0.2.10\r\ns=-\r\nc=IN IP4 192.0.2.10\r\nt=0 0\r\nm=audio 9 RTP/AVP 96 0\r\n" +
		"a=rtpmap:96 X/8000\r\na=fmtp:96 x=\u202e\r\nm=audio 11 RTP/AVP 97\r\na=rtpmap:97 \x1b[2J/8000\r\n"
	for _, args := range [][]string{
		{"answer", "-"}, {"explain", "-"}, {"explain", "--json", "-"},
		{"answer", controls}, {"offer", "--policy", controls}, {"offer", "--" + controls}, {controls},
	} {
		_, stdout, stderr := call(strings.NewReader(offer), args...)
		assert.Contains(t, stdout+stderr, `\`, "%q shows no escape", args)
		assert.False(t, strings.ContainsAny(stdout+stderr, controls), "%q printed %q", args, stdout+stderr)
	}
}

func TestStateFileIsPrivateAndFollowsALink(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no file modes")
	}
	dir := t.TempDir()
	state, link := filepath.Join(dir, "state"), filepath.Join(dir, "link")
	status, _, stderr := call(nil, "offer", "--state", state)
	require.Equal(t, exitDone, status, stderr)
	require.NoError(t, os.Chmod(state, 0o644))
	require.NoError(t, os.Symlink(state, link))

	status, _, stderr = call(nil, "rollback", "--state", link)
	require.Equal(t, exitDone, status, stderr)
	info, err := os.Stat(state)
	require.NoError(t, err)
	assert.Equal(t, os.FileMode(0o600), info.Mode())
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Len(t, entries, 2, "a temporary file is left")
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("disk full") }

func TestFailedOutputIsAnError(t *testing.T) {
	for _, args := range [][]string{
		{"answer", roomOffer}, {"offer"}, {"explain", roomOffer}, {"codecs"}, {"codecs", "--json"},
		{"check", roomOffer}, {"check", "--format=json", roomOffer}, {"check", "--format=junit", roomOffer}, {"rules"}, {"explain", faultyLog},
	} {
		var stderr bytes.Buffer
		assert.Equal(t, exitCannotRun, run(args, nil, fullDisk{}, &stderr), args)
		assert.Contains(t, stderr.String(), "disk full")
	}
}
