package negotiate_test

import (
	"bytes"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

func fuzzPolicy(tb testing.TB) *policy.Policy {
	tb.Helper()
	pol, err := policy.Parse([]byte("preset: webrtc"),
		policy.ICE(policy.Optional), policy.DTLS(policy.Optional), policy.SRTP(policy.Optional), policy.Fax(policy.DefaultT38()),
		policy.Codecs("G719;interleaving=8", "G719", "G7221;bitrate=24000", "GSM-HR-08", "PCMU", "AMR", "opus", "telephone-event", "CN", "red",
			"H261", "VP8", "H264;profile-level-id=42e01f;packetization-mode=1", "rtx"))
	require.NoError(tb, err)
	return pol
}

func fuzzSeeds(tb testing.TB) [][]byte {
	tb.Helper()
	seeds := [][]byte{
		[]byte("v=0\no=- 1 1 IN IP4 192.0.2.1\ns=-\nt=0 0\nm=audio 7000/2 RTP/AVP 97 98\nc=IN IP4 233.252.0.1/64/2\nb=AS:90\n" +
			"a=rtpmap:97 G719/48000\na=fmtp:97 interleaving=4;int-delay=1:20;CBR=64000\na=rtpmap:98 red/48000\na=fmtp:98 97/97\na=ptime:40\n"),
		[]byte("v=0\no=- 1 2 IN IP4 192.0.2.1\ns=-\nc=IN IP4 192.0.2.1\nt=0 0\nm=audio 7000 RTP/SAVP 0\n" +
			"a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:QUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFB|2^20|1:4\na=rtcp:7005\n" +
			"m=image 7002 udptl t38\na=T38FaxVersion:1\nm=video 7004 RTP/AVPF 96\na=rtpmap:96 VP8/90000\na=rid:a send pt=96\na=simulcast:send a\n"),
	}
	files, err := filepath.Glob("testdata/bench/*.sdp")
	require.NoError(tb, err)
	for _, file := range files {
		data, err := os.ReadFile(file)
		require.NoError(tb, err)
		seeds = append(seeds, data)
	}
	return seeds
}

var (
	fuzzAddress     = negotiate.At(netip.MustParseAddrPort("192.0.2.20:6004"))
	fuzzCertificate = negotiate.LocalFingerprints(negotiate.FingerprintOf([]byte("ours")))
)

// FuzzSteps plays any steps with any two descriptions from the peer.
func FuzzSteps(f *testing.F) {
	pol, seeds := fuzzPolicy(f), fuzzSeeds(f)
	for i, seed := range seeds {
		f.Add([]byte{0, 2, 8, 3, 1, 5, 4, 6, 7, 9, 3, 10}, seed, seeds[(i+1)%len(seeds)])
	}
	f.Fuzz(func(t *testing.T, steps, first, second []byte) {
		var peer [2]*negotiate.Description
		peer[0], _ = negotiate.Parse(first)
		peer[1], _ = negotiate.Parse(second)
		_, _ = negotiate.Explain(peer[0], peer[1], nil)
		_, _ = negotiate.Join(pol, peer[0])
		session := negotiate.NewSession(pol, fuzzAddress, fuzzCertificate)
		for _, step := range steps[:min(len(steps), 12)] {
			before := propSave(t, session)
			if err := fuzzStep(t, session, step, peer); err != nil {
				require.Equal(t, before, propSave(t, session), "a refused step changed the session: %v", err)
				continue
			}
			restored, err := negotiate.Restore(pol, propSave(t, session))
			require.NoError(t, err)
			require.Len(t, restored.Streams(), len(session.Streams()))
			require.Len(t, restored.PendingStreams(), len(session.PendingStreams()))
		}
	})
}

func fuzzStep(t *testing.T, session *negotiate.Session, step byte, peer [2]*negotiate.Description) (err error) {
	t.Helper()
	var written *negotiate.Description
	switch step % 16 {
	case 0, 1:
		if written, err = session.Answer(peer[step%2]); err == nil {
			agreement, err := negotiate.Explain(peer[step%2], written, nil)
			require.NoError(t, err)
			require.Empty(t, unprovoked(agreement), "our answer does not fit the offer:\n%v", written)
		}
	case 2:
		written, err = session.Offer()
	case 3, 4:
		return session.Accept(peer[step%2])
	case 5:
		written, err = session.Offer(negotiate.Add(mediatype.Video), negotiate.Remove(int(step/16)))
	case 6:
		written, err = session.Offer(negotiate.Replace(int(step/16), mediatype.Audio))
	case 7:
		return session.Rollback()
	case 8:
		return session.AcceptProvisional(peer[step/16%2])
	case 9:
		written, err = session.Refresh()
	case 10:
		written, err = session.Offer(negotiate.Renew(int(step / 16)))
	default:
		written, err = session.Decline(peer[step%2])
	}
	if err == nil {
		_, err := negotiate.Parse(written.Bytes())
		require.NoError(t, err)
		require.Equal(t, bytes.Count(written.Bytes(), []byte("\n")), bytes.Count(written.Bytes(), []byte("\r\n")))
	}
	return err
}

// unprovoked returns the answer's deviations, less those that the offer forces:
// an odd t= line that is echoed, and our own family in reply to a placeholder.
func unprovoked(a *negotiate.Agreement) []negotiate.Deviation {
	oddTime := slices.Contains(rulesOf(a.OfferDeviations), "sdp-time")
	placeholder := slices.ContainsFunc(a.Answerer, func(s negotiate.Stream) bool {
		return s.Peer.IP.IsUnspecified() || strings.Contains(strings.ToLower(s.Peer.Name), "invalid")
	})
	return slices.DeleteFunc(a.AnswerDeviations, func(d negotiate.Deviation) bool {
		return d.Rule == "sdp-time" && oddTime || d.Rule == "answer-address-family" && placeholder
	})
}

// FuzzRestore checks that whatever Restore takes is a session that works.
func FuzzRestore(f *testing.F) {
	pol := fuzzPolicy(f)
	for _, seed := range fuzzSeeds(f) {
		session := negotiate.NewSession(pol, fuzzAddress, fuzzCertificate)
		offer, err := negotiate.Parse(seed)
		require.NoError(f, err)
		_, _ = session.Answer(offer) // a refusal is a seed too
		for range 2 {
			data, err := session.Save()
			require.NoError(f, err)
			f.Add(data)
			_, _ = session.Offer()
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		session, err := negotiate.Restore(pol, data)
		if err != nil {
			return
		}
		session.Streams()
		session.PendingStreams()
		if pending := session.Pending(); pending != nil {
			_ = session.Clone().Accept(pending)
			require.NoError(t, session.Rollback())
		}
		if offer, err := session.Offer(); err == nil {
			_, err = negotiate.Parse(offer.Bytes())
			require.NoError(t, err)
		}
	})
}
