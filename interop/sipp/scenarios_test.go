package sipp

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// The payload types of G.711, and the octets and ticks in 20 ms of it (RFC 3551 §4.5.14, §6).
const (
	pcmu, pcma = 0, 8
	g711Frame  = 160
)

// The answer in the ACK picks the agent's second codec.
func TestLateOfferToUs(t *testing.T) {
	c := start(t, "late-offer-in.xml", noise(25, g711Frame), "PCMU", "PCMA")
	require.Equal(t, []string{"200", "media"}, c.finish(pcma, g711Frame))
}

func TestLateOfferFromUs(t *testing.T) {
	c := start(t, "late-offer-out.xml", noise(25, g711Frame), "PCMU", "PCMA")
	c.Send("call-late sip:sipp@" + sipAddr)
	require.Equal(t, []string{"200", "media"}, c.finish(pcma, g711Frame))
}

// The call starts inactive, so any media is the work of the retry. It is in PCMU,
// as the offer of PCMA that got the 491 leaves no trace.
func TestGlare(t *testing.T) {
	c := start(t, "glare.xml", noise(25, g711Frame), "PCMU", "PCMA")
	c.Wait("call up")
	c.Send("resume")
	c.Wait("refusing 491")
	c.Wait("refused 491")
	require.Equal(t, []string{"200", "491", "491", "200", "media"}, c.finish(pcmu, g711Frame))
}

// After a refusal the session is as it was (RFC 3261 §14.1).
func TestRefusedReInvite(t *testing.T) {
	c := start(t, "refused.xml", noise(200, g711Frame), "PCMU")
	c.Wait("call up")
	c.Send("hold")
	c.Wait("refused 488")
	c.cue()
	c.Wait("refusing 488")

	events := c.finish(pcmu, g711Frame)
	require.Equal(t, "media", events[len(events)-1], "media outlasts both refusals")
	require.Equal(t, []string{"200", "488", "488"}, slices.DeleteFunc(events, func(e string) bool { return e == "media" }))
}

// At 32000 bit/s, 20 ms are 80 octets and 320 ticks (RFC 5577 §3.1, §3.2).
func TestG7221KeepsOurBitrate(t *testing.T) {
	c := start(t, "g7221.xml", noise(25, 80), "G7221/16000;bitrate=32000")
	require.Equal(t, []string{"200", "media"}, c.finish(122, 320))
}
