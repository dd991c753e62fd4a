package agent

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/netns"
	"github.com/sdpneg/sdpneg/interop/internal/peer"
)

// Timeout bounds each wait. Only a failing test takes that long.
const Timeout = 20 * time.Second

// Until waits for done to hold, and fails the test after [Timeout].
func Until(t testing.TB, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(Timeout); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited %v for %s", Timeout, what)
		}
	}
}

// A Process is a program that runs beside a test. It is killed when the test
// ends, and what it printed is logged if the test failed.
type Process struct {
	t              testing.TB
	name           string
	cmd            *exec.Cmd
	stdin          io.Writer
	stdout, stderr output
	taken          []int // the lines that Wait has returned
	exited         chan struct{}
	err            error // set before exited is closed
}

// StartProcess runs a program in a directory of its own.
func StartProcess(t testing.TB, program string, args ...string) *Process {
	t.Helper()
	require.NotEmpty(t, netns.Dir(), "TestMain must call netns.Main")
	peer.Require(t, program)

	ctx, kill := context.WithCancel(context.Background())
	p := &Process{t: t, name: filepath.Base(program), cmd: exec.CommandContext(ctx, program, args...), exited: make(chan struct{})}
	p.cmd.Dir, p.cmd.Stdout, p.cmd.Stderr = t.TempDir(), &p.stdout, &p.stderr
	p.cmd.WaitDelay = time.Second // a child may hold the pipes open
	dieWithParent(p.cmd)
	var err error
	if p.stdin, err = p.cmd.StdinPipe(); err == nil {
		err = p.cmd.Start()
	}
	if err != nil {
		kill()
		t.Fatal(err)
	}
	go func() {
		p.err = p.cmd.Wait()
		close(p.exited)
	}()
	t.Cleanup(func() {
		kill()
		<-p.exited
		if t.Failed() {
			t.Logf("%s\n%s%s", p.cmd, p.stdout.printable(), p.stderr.printable())
		}
	})
	return p
}

// Send writes a line to the standard input.
func (p *Process) Send(line string) {
	p.t.Helper()
	_, err := fmt.Fprintln(p.stdin, line)
	require.NoError(p.t, err)
}

// Lines returns the whole lines of the standard output so far.
func (p *Process) Lines() []string {
	lines := strings.Split(p.stdout.String(), "\n")
	return lines[:len(lines)-1]
}

// Wait returns the rest of the first line of the standard output that begins with
// prefix. Each line is returned once, and those passed over stay for later calls.
func (p *Process) Wait(prefix string) (rest string) {
	p.t.Helper()
	Until(p.t, fmt.Sprintf("%s to print %q", p.name, prefix), func() bool {
		p.t.Helper()
		over := p.hasExited()
		for i, line := range p.Lines() {
			if after, ok := strings.CutPrefix(line, prefix); ok && !slices.Contains(p.taken, i) {
				p.taken, rest = append(p.taken, i), after
				return true
			}
		}
		if over {
			p.t.Fatalf("%s exited (%v) and did not print %q", p.name, p.err, prefix)
		}
		return false
	})
	return rest
}

// WaitExit waits for the program to exit, and returns an error unless its status is 0.
func (p *Process) WaitExit() error {
	p.t.Helper()
	Until(p.t, p.name+" to exit", p.hasExited)
	return p.err
}

// Interrupt asks the program to exit, and then is [Process.WaitExit].
func (p *Process) Interrupt() error {
	p.t.Helper()
	require.NoError(p.t, p.cmd.Process.Signal(os.Interrupt))
	return p.WaitExit()
}

func (p *Process) hasExited() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

var redrawn = regexp.MustCompile(`(?:[^\r\n]*\r)+([^\n])`)

// output is a buffer that can be read while a program writes to it.
type output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *output) Write(b []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(b)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

// printable leaves out a capture, and a status line that is drawn over and over.
func (o *output) printable() string {
	if text := o.String(); !strings.Contains(text, "\x00") {
		return redrawn.ReplaceAllString(text, "$1")
	}
	return "(binary output)\n"
}
