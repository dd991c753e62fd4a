//go:build linux

package browser

import (
	"bytes"
	"encoding/json"
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/echo"
	"github.com/sdpneg/sdpneg/interop/internal/netns"
	"github.com/sdpneg/sdpneg/interop/internal/peer"
)

func TestMain(m *testing.M) { netns.Main(m, netns.Veth(), netns.Prepare(echo.Build)) }

// patience bounds each wait. Only a failing test takes that long.
const patience = time.Minute

func TestChromium(t *testing.T) {
	b := launch(t, newHome(t), "chromium", "--headless", "--user-data-dir=profile", "--no-first-run", "--log-level=3",
		"--no-sandbox", // the namespace takes root, which the sandbox refuses
		"--disable-gpu", "--disable-dev-shm-usage", "--disable-background-networking", "--disable-component-update",
		"--no-proxy-server", "--disable-features=WebRtcHideLocalIpsWithMdns,MediaRouter",
		"--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream", "--autoplay-policy=no-user-gesture-required")
	testNegotiation(t, b)
	testEcho(t, b, "VP8", "H264")
}

func TestFirefox(t *testing.T) {
	home := newHome(t)
	preferences, err := os.ReadFile("testdata/user.js")
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(filepath.Join(home, "user.js"), preferences, 0o600))
	b := launch(t, home, "firefox-esr", "--headless", "--no-remote", "--profile", home)
	testNegotiation(t, b)
	testEcho(t, b, "VP8") // its H.264 is a plug-in that it would have to download
}

// newHome returns a directory that lasts until the namespace ends. That of
// t.TempDir is too deep for Chromium's socket, whose path has 107 octets at most.
func newHome(t *testing.T) string {
	t.Helper()
	require.NotEmpty(t, netns.Dir(), "a browser runs only inside the namespace")
	home, err := os.MkdirTemp(netns.Dir(), "")
	require.NoError(t, err)
	return home
}

// A browser has testdata/page.html open, and runs that page's commands.
type browser struct {
	commands chan command
	reports  chan report
	stuck    bool // a command is unanswered, so no other can follow
}

type command struct {
	Name     string
	Argument json.RawMessage
}

type report struct {
	Value json.RawMessage
	Error string
}

// launch runs a browser until the test ends.
func launch(t *testing.T, home, program string, flags ...string) *browser {
	t.Helper()
	peer.Require(t, program)
	b := &browser{commands: make(chan command), reports: make(chan report, 1)}
	mux := http.NewServeMux()
	mux.Handle("GET /", http.FileServer(http.Dir("testdata")))
	mux.HandleFunc("POST /next", b.next)
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)

	var output bytes.Buffer
	cmd := exec.CommandContext(t.Context(), program, append(flags, server.URL+"/page.html")...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = home, &output, &output
	cmd.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + home, "TMPDIR=" + home}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	cmd.WaitDelay = 5 * time.Second // a child may hold the pipes open
	require.NoError(t, cmd.Start())
	t.Cleanup(func() {
		if err := cmd.Wait(); t.Failed() {
			t.Logf("%s: %v\n%s", program, err, &output)
		}
	})
	return b
}

// next takes the page's report on one command, if there was one, and replies with the next.
func (b *browser) next(w http.ResponseWriter, r *http.Request) {
	var last *report
	if err := json.NewDecoder(r.Body).Decode(&last); err != nil {
		last = &report{Error: err.Error()}
	}
	if last != nil {
		b.reports <- *last
	}
	select {
	case c := <-b.commands:
		_ = json.NewEncoder(w).Encode(c) // try notices a page that has gone
	case <-r.Context().Done():
	}
}

// try runs a command, and returns its value or what it threw.
func try[Value, Argument any](t *testing.T, b *browser, name string, argument Argument) (value Value, err error) {
	t.Helper()
	require.False(t, b.stuck, "the page has stopped responding")
	encoded, err := json.Marshal(argument)
	require.NoError(t, err)
	b.stuck = true
	select {
	case b.commands <- command{name, encoded}:
	case <-time.After(patience):
		t.Fatalf("waited %v for the page to take %q", patience, name)
	}
	var r report
	select {
	case r = <-b.reports:
	case <-time.After(patience):
		t.Fatalf("waited %v for the page to finish %q", patience, name)
	}
	b.stuck = false
	if r.Error != "" {
		return value, errors.New(r.Error)
	}
	require.NoError(t, json.Unmarshal(r.Value, &value))
	return value, nil
}

// ask is try for a command that must succeed.
func ask[Value, Argument any](t *testing.T, b *browser, name string, argument Argument) Value {
	t.Helper()
	value, err := try[Value](t, b, name, argument)
	require.NoError(t, err, "the browser's %q", name)
	return value
}

// none is the argument or the value of a command that has none.
type none struct{}
