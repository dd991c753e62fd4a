package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// A phone is a whole agent, driven as a user drives it.
type phone struct {
	t        *testing.T
	commands io.Writer
	events   chan string
	address  string
}

func (p *phone) Write(line []byte) (int, error) {
	p.events <- strings.TrimSpace(string(line))
	return len(line), nil
}

func newPhone(t *testing.T, args ...string) *phone {
	t.Helper()
	stdin, commands := io.Pipe()
	p := &phone{t: t, commands: commands, events: make(chan string, 100)}
	ctx, stop := context.WithCancel(context.Background())
	done := make(chan error, 1)
	go func() { done <- run(ctx, append([]string{"-listen", "127.0.0.1:0"}, args...), stdin, p) }()
	t.Cleanup(func() {
		stop()
		require.NoError(t, <-done)
		require.NoError(t, commands.Close())
	})
	p.address = strings.TrimPrefix(p.next(), "listening ")
	return p
}

func (p *phone) uri() string { return "sip:phone@" + p.address }

func (p *phone) say(command string) {
	_, err := fmt.Fprintln(p.commands, command)
	require.NoError(p.t, err)
}

func (p *phone) next() string {
	p.t.Helper()
	select {
	case event := <-p.events:
		return event
	case <-time.After(10 * time.Second):
		p.t.Fatal("no event came")
		return ""
	}
}

// expect requires that the next events start with these texts.
func (p *phone) expect(events ...string) {
	p.t.Helper()
	for _, want := range events {
		got := p.next()
		require.Truef(p.t, strings.HasPrefix(got, want), "got event %q, want %q", got, want)
	}
}

func writeFrames(t *testing.T, count, size int) string {
	name := filepath.Join(t.TempDir(), "play")
	file, err := newRecorder(name)
	require.NoError(t, err)
	for i := range count {
		file.add(bytes.Repeat([]byte{byte(i + 1)}, size))
	}
	require.NoError(t, file.close())
	return name
}

func TestEchoReturnsEveryFrame(t *testing.T) {
	const frames = 25
	for _, c := range []struct {
		name, command string
		frameSize     int
		flags         []string
		stream        string
	}{
		{"PCMU", "call", 160, []string{"-codec", "PCMU"}, "PCMU/8000"},
		{"late offer with SRTP", "call-late", 160, []string{"-codec", "PCMA", "-srtp", "required"}, "PCMA/8000 AES_CM_128_HMAC_SHA1_80"},
		{"interleaved stereo G.719", "call", 160, []string{"-codec", "G719/48000/2;interleaving=10"}, "G719/48000/2"},
		{"GSM-HR with redundancy", "call", 14, []string{"-codec", "GSM-HR-08;max-red=100", "-redundancy", "2"}, "GSM-HR-08/8000"},
	} {
		t.Run(c.name, func(t *testing.T) {
			play, record := writeFrames(t, frames, c.frameSize), filepath.Join(t.TempDir(), "record")
			alice := newPhone(t, append([]string{"-play", play, "-record", record}, c.flags...)...)
			bob := newPhone(t, c.flags...)
			alice.say(c.command + " " + bob.uri())
			bob.expect("stream started: sendrecv "+c.stream, "call up")
			alice.expect("stream started: sendrecv "+c.stream, "call up", "played")
			time.Sleep(2 * endTicks * tick) // for the echo of what is held back
			bob.say("hangup")
			ended := fmt.Sprintf("call ended sent=%d received=%[1]d lost=0 errors=0", frames)
			alice.expect(ended)
			bob.expect(ended)

			want, err := os.ReadFile(play)
			require.NoError(t, err)
			got, err := os.ReadFile(record)
			require.NoError(t, err)
			require.Equal(t, want, got)
		})
	}
}

func connected(t *testing.T, flags ...string) (alice, bob *phone) {
	alice, bob = newPhone(t, flags...), newPhone(t, flags...)
	alice.say("call " + bob.uri())
	alice.expect("stream started: sendrecv", "call up")
	bob.expect("stream started: sendrecv", "call up")
	return alice, bob
}

// The directions are those of RFC 6337 §5.3.
func TestHoldFromBothSides(t *testing.T) {
	alice, bob := connected(t, "-srtp", "optional")
	for _, step := range []struct {
		who                 *phone
		command, alice, bob string
	}{
		{alice, "hold", "direction: sendonly", "direction: recvonly"},
		{bob, "hold", "direction: inactive", "direction: inactive"},
		{alice, "resume", "direction: recvonly", "direction: sendonly"},
		{bob, "resume", "direction: sendrecv", "direction: sendrecv"},
		{alice, "refresh", "nothing: sendrecv", "nothing: sendrecv"},
	} {
		step.who.say(step.command)
		alice.expect("stream " + step.alice)
		bob.expect("stream " + step.bob)
	}
	alice.say("dtmf 1#")
	bob.expect("dtmf 1", "dtmf #")
	alice.expect("dtmf 1", "dtmf #")
	alice.say("quit")
	alice.expect("call ended")
	bob.expect("call ended")
}

func TestRefusedCalls(t *testing.T) {
	alice, bob := newPhone(t, "-codec", "PCMU"), newPhone(t, "-codec", "PCMA")
	alice.say("call " + bob.uri())
	bob.expect("refusing 488")
	alice.expect("refused 488", "call ended")

	alice.say("call-late " + bob.uri())
	alice.expect("call ended")
	bob.expect("stream stopped", "call ended")

	// Both have just hung up, so either may still answer the other's BYE with 481.
	carol := newPhone(t)
	_, busy := connected(t)
	carol.say("call " + busy.uri())
	carol.expect("refused 486", "call ended")
}

func TestBadFlags(t *testing.T) {
	short := filepath.Join(t.TempDir(), "short")
	require.NoError(t, os.WriteFile(short, []byte{0, 1, 7, 0, 2, 7}, 0o600))
	for want, args := range map[string][]string{
		"frame 2 is cut short": {"-play", short},
		"one IP address":       {"-listen", "0.0.0.0:5060"},
		"NOSUCH":               {"-codec", "NOSUCH"},
		"negative":             {"-redundancy", "-1"},
	} {
		_, err := parseFlags(args)
		require.ErrorContains(t, err, want)
	}
}
