package mediacheck

import (
	"cmp"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/internal/rule"
)

const (
	withG719   = "97|a=rtpmap:97 G719/48000"
	withG7221  = "97|a=rtpmap:97 G7221/16000|a=fmtp:97 bitrate=24000"
	withGSMHR  = "97|a=rtpmap:97 GSM-HR-08/8000"
	withAMR    = "97|a=rtpmap:97 AMR/8000|a=fmtp:97 octet-align=1;mode-set=0,2"
	withEvents = "0 101|a=rtpmap:101 telephone-event/8000"
	goodSID    = "20 +4 7f ffffffffffffffffff"
)

func silent(*call) {}

func datagram(text string) traffic { return func(c *call) { c.raw(octets(text)) } }

func fromBob(send traffic) traffic {
	return func(c *call) {
		c.from, c.to = bob, alice
		c.wait(3 * time.Second)
		send(c)
	}
}

// two sends a packet at timestamp 0, and one more after a pause.
func two(payloadType byte, first string, pause time.Duration, marker byte, timestamp int, second string) traffic {
	return func(c *call) {
		c.send(payloadType, 0, first)
		c.wait(pause)
		c.send(payloadType|marker, timestamp, second)
	}
}

type fixture struct {
	rule          *rule.Rule
	offer, answer string // the answer is the offer if empty
	pass, fail    traffic
	cite, says    string
}

var fixtures = []fixture{
	{rule.RTPVersion, "0", "", three(0, 160, "+160"), datagram("c0 +20"), "RFC 3550 §5.1", "version 3"},
	{rule.RTPHeader, "0", "", datagram("b1 +15 bede0001 +166 02"), datagram("8f +20"), "RFC 3550 §5.1", "21 octets"},
	{rule.RTPPayloadType, "0", "0 18", three(18, 160, "+20"), three(8, 160, "+160"), "RFC 3264 §7", "type 8"},
	{rule.RTPPayloadType, "0 8", "0", fromBob(three(0, 160, "+160")), fromBob(three(8, 160, "+160")), "RFC 3264 §6.1", "left it out"},
	{rule.RTPOwnNumber, withG719, "98|a=rtpmap:98 G719/48000", three(98, 960, "2001 +80"), three(97, 960, "2001 +80"), "RFC 3264 §5.1", "as 98"},
	{
		rule.RTPOwnNumber, withG719, "98|a=rtpmap:98 G719/48000",
		fromBob(three(97, 960, "2001 +80")), fromBob(three(98, 960, "2001 +80")), "RFC 3264 §5.1", "as 97",
	},
	{rule.RTPDirection, "0|a=recvonly", "0|a=sendonly", fromBob(three(0, 160, "+160")), three(0, 160, "+160"), "RFC 3264 §6.1", "sendonly"},
	{rule.RTPRejected, "0", "m=audio 0 RTP/AVP 0", fromBob(silent), fromBob(three(0, 160, "+160")), "RFC 3264 §6", "rejected"},
	{rule.RTPPayload, withG719, "", three(97, 2880, "a0023001 +280"), three(97, 960, "2001 +79"), "RFC 5404 §5.6.3", "79"},
	{rule.RTPPayload, withG7221, "", three(97, 320, "+60"), three(97, 320, "+80"), "RFC 5577 §3.3", "80"},
	{rule.RTPClock, "9", "", three(9, 160, "+160"), three(9, 320, "+160"), "RFC 3551 §4.5.2", "by 320"},
	{rule.RTPClock, withG719, "", three(97, 960, "2001 +80"), three(97, 320, "2001 +80"), "RFC 5404 §5.1", "by 320"},
	{rule.RTPPace, "m=audio 6004 RTP/SAVP 9", "", run(300, 9, 160, "+170"), run(300, 9, 320, "+170"), "RFC 3551 §4.5.2", "16000 a second"},
	{rule.RTPMarker, withG7221, "", run(1, 97|marked, 320, "+60"), three(97|marked, 320, "+60"), "RFC 5577 §3.1", "marker"},
	{
		rule.RTPMarker, withG719, "", two(97, "2001 +80", time.Second, marked, 48960, "2001 +80"),
		three(97|marked, 960, "2001 +80"), "RFC 5404 §5.1", "no silence",
	},
	{rule.RTPMarker, withGSMHR, "", two(97, goodSID, 0, marked, 160, "+15"), two(97, goodSID, 0, 0, 160, "+15"), "RFC 5993 §5.1", "SID"},
	{
		rule.RTPTalkspurt, "0", "", two(0, "+160", time.Second, marked, 8160, "+160"),
		two(0, "+160", time.Second, 0, 8160, "+160"), "RFC 3551 §4.1", "1s of silence",
	},
	{rule.RTPReservedBits, withG719, "", three(97, 960, "2001 +80"), three(97, 960, "2201 +80"), "RFC 5404 §5.2.1", "has 2"},
	{
		rule.RTPReservedBits, withG719 + "|a=fmtp:97 interleaving=2", "",
		three(97, 960, "200100 +80"), three(97, 960, "200103 +80"), "RFC 5404 §5.4", "padding",
	},
	{rule.RTPReservedBits, withGSMHR, "", three(97, 480, "80f000 +28"), three(97, 160, "01 +14"), "RFC 5993 §5.2", "has 1"},
	{rule.RTPReservedBits, withAMR, "", three(97, 160, "f004 +12"), three(97, 160, "f104 +12"), "RFC 4867 §4.4.1", "CMR"},
	{rule.RTPReservedBits, withEvents, "", three(101, 0, "018a00a0"), three(101, 0, "014a00a0"), "RFC 4733 §2.3.3", "R bit"},
	{rule.RTPMaxPacketTime, "0", "0|a=maxptime:20", three(0, 160, "+160"), three(0, 240, "+240"), "RFC 8866 §6.5", "30ms"},
	{
		rule.RTPMaxRed, withG719 + "|a=fmtp:97 max-red=20", withG719,
		three(97, 960, "2002 +160"), three(97, 960, "2003 +240"), "RFC 5404 §7.1", "after 40ms",
	},
	{rule.RTPMaxRed, withGSMHR + "|a=fmtp:97 max-red=0", "", three(97, 320, "8000 +28"), three(97, 160, "8000 +28"), "RFC 5993 §7.1", "is 0"},
	{
		rule.RTPConstantBitrate, withG719, withG719 + "|a=fmtp:97 CBR=64000",
		three(97, 960, "a0014001 +240"), three(97, 960, "2001 +80"), "RFC 5404 §7.1", "32000", // a copy may have a lower rate
	},
	{
		rule.RTPBandwidth, withG719, "97|b=TIAS:48000|a=rtpmap:97 G719/48000",
		three(97, 960, "3001 +120"), three(97, 960, "4001 +160"), "RFC 5404 §7.2.1", "64000",
	},
	{
		// Frames 0 5 10 15, 4 9 14 19, 8 13 18 23, 12 17 22 27: six of them overtake frame 12 (RFC 5404 §6.3).
		rule.RTPInterleaving, withG719 + "|a=fmtp:97 interleaving=2", withG719 + "|a=fmtp:97 interleaving=7",
		run(20, 97, 3840, "20040444 +320"), run(20, 97, 3840, "20040888 +320"), "RFC 5404 §7.1", "interleaving=7",
	},
	{rule.RTPCopyChanged, withGSMHR, "", two(97, "+15", 0, 0, 0, "8000 +28"), two(97, goodSID, 0, 0, 0, "8000 +28"), "RFC 5993 §5", "again as"},
	{rule.RTPCopyChanged, withGSMHR, "", three(97, 160, "8000 +28"), two(97, "+5 20 +9", 0, 0, 0, "8000 +28"), "RFC 5993 §5", "mode 2"},
	{rule.RTPSIDPadding, withGSMHR, "", three(97, 1280, goodSID), three(97, 1280, "20 +14"), "RFC 5993 §5.2.2", "0000"},
	{rule.RTPAnnex, "18|a=fmtp:18 annexb=no", "18", three(18, 160, "+20"), run(1, 18, 160, "+12"), "RFC 7261 §3.1", "annexb=no"},
	{rule.RTPAnnex, "4", "4|a=fmtp:4 annexa=no", three(4, 240, "+24"), run(1, 4, 240, "02 +3"), "RFC 7261 §3.1", "annexa=no"},
	{rule.RTPModeSet, withAMR, "", three(97, 160, "f014 +15"), three(97, 160, "f03c +31"), "RFC 4867 §8.1", "mode 7"},
	{rule.RTPEvent, withEvents, withEvents + "|a=fmtp:101 0-11", three(101, 0, "0b0a00a0"), three(101, 0, "0c0a00a0"), "RFC 4733 §2.5.1.1", "event 12"},
	{rule.RTPEventAssumed, withEvents, "", three(101, 0, "0f0a00a0"), three(101, 0, "100a00a0"), "RFC 4733 §2.5.1.1", "event 16"},
}

func (f fixture) play(t testing.TB, send traffic) *call {
	c := newCall(t).exchange(f.offer, cmp.Or(f.answer, f.offer))
	send(c)
	return c
}

func TestFixtures(t *testing.T) {
	for _, f := range fixtures {
		t.Run(f.rule.ID, func(t *testing.T) {
			assert.Empty(t, f.play(t, f.pass).End())
			faults := f.play(t, f.fail).End()
			require.Len(t, faults, 1)
			assert.Equal(t, f.rule.ID, faults[0].Rule.ID)
			assert.Equal(t, f.cite, faults[0].Cite)
			assert.Contains(t, faults[0].Message, f.says)
		})
	}
}

func TestEveryRuleHasBothFixtures(t *testing.T) {
	for _, r := range rule.All() {
		if r.Scope() != rule.Media {
			continue
		}
		assert.True(t, slices.ContainsFunc(fixtures, func(f fixture) bool { return f.rule == r && f.pass != nil && f.fail != nil }), r.ID)
	}
}

func FuzzPacket(f *testing.F) {
	for i := range fixtures {
		f.Add(uint8(i), octets("8061 +10 20040444 +320"), octets("80610001 +8 8000 +28"))
	}
	f.Fuzz(func(t *testing.T, which uint8, first, second []byte) {
		fixture := fixtures[int(which)%len(fixtures)]
		for _, fault := range fixture.play(t, func(c *call) { c.raw(first); c.raw(second) }).End() {
			assert.NotEmpty(t, fault.Message)
			assert.LessOrEqual(t, fault.Count, 2)
		}
	})
}
