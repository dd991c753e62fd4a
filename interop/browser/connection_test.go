//go:build linux

package browser

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/policy"
)

// The senders of a description.
const (
	us   = "us"
	them = "browser"
)

// A connection is an RTCPeerConnection, with the descriptions that it has sent and been given.
type connection struct {
	t      *testing.T
	b      *browser
	dialog []conformance.Source
}

type configuration struct {
	MaxBundle bool
	Trickle   bool // it does not wait for its candidates
}

// A track is a transceiver to add or, of the kind Application, a data channel.
type track struct {
	Kind      mediatype.Kind
	Direction policy.Direction
	RIDs      []string // of simulcast
	Codec     string   // the only one to offer, as in video/VP8
	Capture   bool     // it sends the fake microphone or camera
}

// A transceiver is what the browser says was agreed for one section.
type transceiver struct {
	Mid       string
	Kind      mediatype.Kind
	Direction policy.Direction
	RIDs      string // with spaces between them
}

type state struct {
	Signalling   string
	Data         bool
	Transceivers []transceiver // those that are not stopped
}

// open makes a connection. When the test ends it is closed, and its dialog is checked.
func (b *browser) open(t *testing.T, config configuration, tracks ...track) *connection {
	t.Helper()
	c := &connection{t: t, b: b}
	ask[none](t, b, "open", config)
	t.Cleanup(func() { ask[none](t, b, "close", none{}) })
	t.Cleanup(c.check)
	for _, track := range tracks {
		c.add(track)
	}
	return c
}

func (c *connection) add(track track) { ask[none](c.t, c.b, "add", track) }
func (c *connection) stop(mid string) { ask[none](c.t, c.b, "stop", mid) }
func (c *connection) state() state    { return ask[state](c.t, c.b, "state", none{}) }

// offer returns the browser's offer.
func (c *connection) offer() []byte {
	c.t.Helper()
	return c.record(them, []byte(ask[string](c.t, c.b, "offer", none{})))
}

// accept gives the browser our answer.
func (c *connection) accept(answer []byte) {
	c.t.Helper()
	ask[none](c.t, c.b, "accept", string(c.record(us, answer)))
}

// answer returns the browser's answer to our offer.
func (c *connection) answer(offer []byte) []byte {
	c.t.Helper()
	return c.record(them, []byte(ask[string](c.t, c.b, "answer", string(c.record(us, offer)))))
}

func (c *connection) record(sender string, sdp []byte) []byte {
	name := fmt.Sprintf("%d-%s.sdp", len(c.dialog)+1, sender)
	c.dialog = append(c.dialog, conformance.Source{SDP: sdp, File: name, Sender: sender})
	return sdp
}

// check fails the test for each error that is not the browser's, and logs the dialog of a failed test.
func (c *connection) check() {
	for _, f := range findings(c.t, c.dialog...) {
		if f.Severity == conformance.Error && f.Sender != them {
			c.t.Error(f)
		} else if f.Severity != conformance.Note {
			c.t.Log(f)
		}
	}
	if c.t.Failed() {
		for _, s := range c.dialog {
			c.t.Logf("%s\n%s", s.File, s.SDP)
		}
	}
}

func findings(t *testing.T, dialog ...conformance.Source) []conformance.Finding {
	t.Helper()
	checker, err := conformance.New()
	require.NoError(t, err)
	report, err := checker.Dialog(dialog...)
	require.NoError(t, err)
	require.Equal(t, len(dialog), report.Descriptions)
	return report.Findings
}
