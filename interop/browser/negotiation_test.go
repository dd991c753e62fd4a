//go:build linux

package browser

import (
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/interop/internal/netns"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

var (
	audio     = track{Kind: mediatype.Audio}
	video     = track{Kind: mediatype.Video}
	data      = track{Kind: mediatype.Application}
	simulcast = track{Kind: mediatype.Video, Direction: policy.SendOnly, RIDs: []string{"q", "h", "f"}}
)

// testNegotiation has a browser negotiate with the engine itself. No media flows.
func testNegotiation(t *testing.T, b *browser) {
	for _, c := range []struct {
		name   string
		config configuration
	}{
		{"balanced", configuration{}},
		{"max-bundle", configuration{MaxBundle: true}},
		{"trickle", configuration{Trickle: true}},
	} {
		for _, s := range []struct {
			name string
			run  func(*call)
		}{
			{"audio", offers(audio)},
			{"audio video data", offers(audio, video, data)},
			{"recvonly", offers(track{Kind: mediatype.Audio, Direction: policy.RecvOnly}, track{Kind: mediatype.Video, Direction: policy.RecvOnly})},
			{"simulcast", offers(audio, simulcast)},
			{"our offer", answersOurOffer},
			{"its re-offers", addsAndRemoves},
			{"our re-offers", followsOurEdits},
			{"recycling by the other side", recyclesInTurn},
			{"it removes the tagged section", removesTag},
			{"we remove the tagged section", followsOurRemovedTag},
			{"no fingerprint", refusesBrokenAnswer},
		} {
			t.Run(c.name+"/"+s.name, func(t *testing.T) { s.run(newCall(t, b, c.config)) })
		}
	}
}

// offers has the browser offer tracks. They must outlast a re-offer from each side.
func offers(tracks ...track) func(*call) {
	return func(c *call) {
		for _, track := range tracks {
			c.add(track)
		}
		c.browserOffers()
		c.expect(tracks...)
		c.weOffer()
		c.expect(tracks...)
		c.browserOffers()
		c.expect(tracks...)
	}
}

func answersOurOffer(c *call) {
	c.weOffer(negotiate.Add(mediatype.Audio), negotiate.Add(mediatype.Video), negotiate.Add(mediatype.Application))
	c.expect(audio, video, data)
	c.browserOffers()
	c.expect(audio, video, data)
}

func addsAndRemoves(c *call) {
	c.add(audio)
	c.browserOffers()
	c.add(video)
	c.browserOffers()
	c.expect(audio, video)
	removed := c.mid(1)
	c.stop(removed)
	c.browserOffers()
	c.expect(audio, rejected)
	c.add(video)
	c.browserOffers()
	c.expect(audio, video)
	require.NotEqual(c.t, removed, c.mid(1), "a recycled section has a new mid (RFC 9429 §5.2.2)")
}

func followsOurEdits(c *call) {
	c.add(audio)
	c.browserOffers()
	c.weOffer(negotiate.Add(mediatype.Video))
	c.expect(audio, video)
	removed := c.mid(1)
	c.weOffer(negotiate.Remove(1))
	c.expect(audio, rejected)
	c.weOffer(negotiate.Add(mediatype.Video))
	c.expect(audio, video)
	require.NotEqual(c.t, removed, c.mid(1), "a recycled section has a new mid (RFC 9429 §5.2.2)")
}

// recyclesInTurn has each side reuse a section that the other removed.
func recyclesInTurn(c *call) {
	c.weOffer(negotiate.Add(mediatype.Audio), negotiate.Add(mediatype.Video))
	c.weOffer(negotiate.Remove(1))
	c.expect(audio, rejected)
	c.add(video)
	c.browserOffers()
	c.expect(audio, video)
	c.stop(c.mid(1))
	c.browserOffers()
	c.expect(audio, rejected)
	c.weOffer(negotiate.Add(mediatype.Audio))
	c.expect(audio, audio)
}

// removesTag stops the section whose transport the group uses, and then reuses it.
func removesTag(c *call) {
	c.add(audio)
	c.add(video)
	c.browserOffers()
	c.stop(c.mid(0))
	c.browserOffers()
	c.expect(rejected, video)
	c.add(audio)
	c.browserOffers()
	c.expect(audio, video)
}

func followsOurRemovedTag(c *call) {
	c.weOffer(negotiate.Add(mediatype.Audio), negotiate.Add(mediatype.Video))
	c.weOffer(negotiate.Remove(0))
	c.expect(rejected, video)
	c.weOffer(negotiate.Add(mediatype.Audio))
	c.expect(audio, video)
}

// refusesBrokenAnswer is the control: the browser and the checker do object to bad SDP.
func refusesBrokenAnswer(c *call) {
	c.add(audio)
	answer, err := c.session.Answer(c.parse(c.offer()))
	require.NoError(c.t, err)
	broken := regexp.MustCompile(`a=fingerprint:.*\n`).ReplaceAll(answer.Bytes(), nil)

	_, err = try[none](c.t, c.b, "accept", string(broken))
	require.ErrorContains(c.t, err, "fingerprint")
	require.True(c.t, slices.ContainsFunc(findings(c.t, c.dialog[0], conformance.Source{SDP: broken, Sender: us}),
		func(f conformance.Finding) bool { return f.Severity == conformance.Error && f.Sender == us }), "the checker finds no error")

	c.accept(answer.Bytes())
	c.expect(audio)
}

// A call is a connection with our session at the other end.
type call struct {
	*connection
	session *negotiate.Session
}

func newCall(t *testing.T, b *browser, config configuration) *call {
	t.Helper()
	pol, err := policy.Preset("webrtc")
	require.NoError(t, err)
	// Nothing listens at the candidate, so no handshake asks for the certificate.
	at := netip.AddrPortFrom(netip.MustParseAddr(netns.VethAddress), 5004)
	options := []negotiate.Option{negotiate.LocalFingerprints(negotiate.FingerprintOf([]byte("certificate")))}
	if !config.Trickle {
		candidate := fmt.Sprintf("1 1 udp 2130706431 %s %d typ host", at.Addr(), at.Port())
		options = append(options, negotiate.At(at), negotiate.LocalICE(negotiate.ICEAgent{Candidates: []string{candidate}, Complete: true}))
	}
	return &call{b.open(t, config), negotiate.NewSession(pol, options...)}
}

func (c *call) parse(sdp []byte) *negotiate.Description {
	c.t.Helper()
	d, err := negotiate.Parse(sdp)
	require.NoError(c.t, err)
	return d
}

func (c *call) browserOffers() {
	c.t.Helper()
	answer, err := c.session.Answer(c.parse(c.offer()))
	require.NoError(c.t, err)
	c.accept(answer.Bytes())
}

func (c *call) weOffer(edits ...negotiate.Edit) {
	c.t.Helper()
	offer, err := c.session.Offer(edits...)
	require.NoError(c.t, err)
	require.NoError(c.t, c.session.Accept(c.parse(c.answer(offer.Bytes()))))
}

func (c *call) mid(index int) string { return c.session.Streams()[index].Mid }

// rejected stands for a section with port 0 in [call.expect].
var rejected = track{}

// expect requires that both sides have agreed these sections, given as the browser sees them.
func (c *call) expect(sections ...track) {
	c.t.Helper()
	streams := c.session.Streams()
	require.Len(c.t, streams, len(sections))
	var transceivers []transceiver
	var hasData bool
	for i, want := range sections {
		s := streams[i]
		if want.Kind == rejected.Kind {
			require.NotNil(c.t, s.Rejected, "section %d", i)
			continue
		}
		c.expectLive(s, want)
		if want.Kind == data.Kind {
			hasData = true
		} else {
			transceivers = append(transceivers, transceiver{s.Mid, want.Kind, want.Direction, strings.Join(want.RIDs, " ")})
		}
	}
	got := c.state()
	require.Equal(c.t, "stable", got.Signalling)
	require.Equal(c.t, hasData, got.Data, "the browser's SCTP transport")
	require.ElementsMatch(c.t, transceivers, got.Transceivers)
}

func (c *call) expectLive(s negotiate.Stream, want track) {
	c.t.Helper()
	section := fmt.Sprintf("section %d", s.Index)
	require.Nil(c.t, s.Rejected, section)
	require.Equal(c.t, want.Kind, s.Media, section)
	require.True(c.t, s.Bundled, section)
	require.NotNil(c.t, s.ICE, section)
	require.NotNil(c.t, s.DTLS, section)
	if want.Kind == data.Kind {
		require.NotNil(c.t, s.Data, section)
		return
	}
	require.Equal(c.t, want.Direction.Reverse(), s.Direction, section)
	require.NotEmpty(c.t, s.Formats, section)
	var rids []string
	for _, layer := range s.Layers {
		rids = append(rids, layer.RID)
	}
	require.Equal(c.t, want.RIDs, rids, section)
}
