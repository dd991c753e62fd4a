package negotiate_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/pion/sdp/v3"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

var propSpecs = []string{
	"G719", "G719;max-red=100", "G719/48000/2;max-red=60", "G719;CBR=64000", "G719;CBR=32000;max-red=40",
	"G719;interleaving=4", "G719;interleaving=16", "G719/48000/2;interleaving=10", "G719/48000/6",
	"G7221/16000;bitrate=24000", "G7221/16000;bitrate=32000", "G7221/32000;bitrate=48000",
	"GSM-HR-08", "GSM-HR-08;max-red=200", "PCMU", "PCMA", "PCMU/16000/2", "H261", "H263-1998;CIF=1",
	"G722", "G729", "G729;annexb=no", "iLBC", "iLBC;mode=20", "opus", "opus;stereo=1;useinbandfec=1", "G726-32", "L16/16000",
	"AMR", "AMR;mode-set=0,2,7", "AMR-WB;octet-align=1", "telephone-event", "CN", "red",
	"VP8", "H264;profile-level-id=42e01f;packetization-mode=1", "H264;profile-level-id=42e00d;packetization-mode=1", "rtx",
}

// propTransports are what both sides of a call are set up for, beside their codecs.
var propTransports = [][]policy.Option{
	nil,
	{policy.SRTP(policy.Required), policy.RTCPMux(policy.Optional)},
	{
		policy.ICE(policy.Required), policy.DTLS(policy.Required), policy.Bundle(true), policy.RTCPMux(policy.Optional),
		policy.Feedback("nack"), policy.DataChannels(1 << 16), policy.Extensions(policy.Extension{URI: "urn:ietf:params:rtp-hdrext:sdes:mid"}),
	},
	{policy.DTLS(policy.Required), policy.Bundle(true), policy.RTCPMux(policy.Optional)},
}

// propPolicy draws a policy. Those that cannot be built are drawn again.
func propPolicy(r *rand.Rand, transport []policy.Option) *policy.Policy {
	pick := func(values ...int) int { return values[r.IntN(len(values))] }
	for {
		specs := slices.Clone(propSpecs)
		r.Shuffle(len(specs), func(i, j int) { specs[i], specs[j] = specs[j], specs[i] })
		opts := []policy.Option{
			policy.Codecs(specs[:4+r.IntN(16)]...),
			policy.Prefer(policy.Order(r.IntN(2))),
			policy.Want(policy.Direction(pick(0, 0, 0, 0, 0, 1, 2, 3))),
			policy.PacketTime(time.Duration(pick(0, 20, 30, 40, 60, 80)) * time.Millisecond),
			policy.MaxPacketTime(time.Duration(pick(0, 0, 40, 200)) * time.Millisecond),
			policy.Bandwidth(mediatype.Audio, pick(0, 0, 0, 100, 300)),
			policy.Strict(true), // so each side also holds the other to every MUST
		}
		if r.IntN(4) == 0 {
			opts = append(opts, policy.SendBitrates("G719", 32000, 48000, 64000))
		}
		if pol, err := policy.New(append(opts, transport...)...); err == nil {
			return pol
		}
	}
}

// A propSide is one end of a call.
type propSide struct {
	session   *negotiate.Session
	policy    *policy.Policy
	address   string
	at        negotiate.Option
	transport []policy.Option
	last      *sdp.SessionDescription

	party conformance.Party
	call  *conformance.Call // which both sides share
}

func propNewSide(r *rand.Rand, address string, transport []policy.Option) *propSide {
	side := &propSide{policy: propPolicy(r, transport), transport: transport, address: address, at: negotiate.At(netip.MustParseAddrPort(address))}
	side.session = negotiate.NewSession(side.policy, side.at, propCertificate(side), propRandom(r))
	return side
}

func propCertificate(s *propSide) negotiate.Option {
	return negotiate.LocalFingerprints(negotiate.FingerprintOf([]byte(s.address)))
}

func propRandom(r *rand.Rand) negotiate.Option {
	var seed [32]byte
	binary.BigEndian.PutUint64(seed[:], r.Uint64())
	return negotiate.Random(rand.NewChaCha8(seed))
}

// sent checks what a side wrote with pion's parser, and RFC 3264 §8 on its
// version, and returns it as the peer reads it.
func (s *propSide) sent(t *testing.T, d *negotiate.Description) *negotiate.Description {
	t.Helper()
	var sd sdp.SessionDescription
	require.NoError(t, sd.Unmarshal(d.Bytes()), d)
	if s.last != nil {
		unversioned := sd
		unversioned.Origin.SessionVersion = s.last.Origin.SessionVersion
		before, _ := s.last.Marshal()
		after, _ := unversioned.Marshal()
		want := s.last.Origin
		if !bytes.Equal(before, after) {
			want.SessionVersion++
		}
		require.Equal(t, want, sd.Origin)
	}
	s.last = &sd
	read, err := negotiate.Parse(d.Bytes())
	require.NoError(t, err)
	return read
}

// vary changes the policy or moves the session through Save, now and then.
func (s *propSide) vary(t *testing.T, r *rand.Rand) {
	t.Helper()
	if r.IntN(3) == 0 && s.session.Pending() == nil {
		s.policy = propPolicy(r, s.transport)
		s.session.SetPolicy(s.policy)
	}
	if r.IntN(3) == 0 {
		restored, err := negotiate.Restore(s.policy, propSave(t, s.session), s.at, propCertificate(s), propRandom(r))
		require.NoError(t, err)
		require.Equal(t, propSave(t, s.session), propSave(t, restored))
		s.session = restored
	}
}

func propSave(t *testing.T, s *negotiate.Session) []byte {
	t.Helper()
	data, err := s.Save()
	require.NoError(t, err)
	return data
}

func propEdits(r *rand.Rand, s *propSide) []negotiate.Edit {
	var kind mediatype.Kind
	for f := range s.policy.Formats() {
		if !f.IsCompanion() && (kind == "" || r.IntN(4) == 0) {
			kind = f.Kind()
		}
	}
	switch count, dice := len(s.session.Streams()), r.IntN(8); {
	case count > 0 && dice == 0:
		return []negotiate.Edit{negotiate.Remove(r.IntN(count))}
	case count > 0 && dice == 1:
		return []negotiate.Edit{negotiate.Replace(r.IntN(count), kind)}
	case count > 0 && dice == 2:
		return []negotiate.Edit{negotiate.Renew(r.IntN(count))}
	case dice == 3 && s.policy.DataChannels() > 0:
		return []negotiate.Edit{negotiate.Add(mediatype.Application)}
	case dice >= 6:
		return []negotiate.Edit{negotiate.Add(kind)}
	}
	return nil
}

// propExchange plays one offer, and reports whether it was answered.
func propExchange(t *testing.T, r *rand.Rand, from, to *propSide) bool {
	t.Helper()
	before := from.session.Streams()
	offer, err := from.session.Offer(propEdits(r, from)...)
	require.NoError(t, err)
	offer = from.sent(t, offer)
	from.call.Offer(time.Time{}, from.party, ours(offer))
	from.vary(t, r)
	withdraw := func() bool {
		require.NoError(t, from.session.Rollback())
		from.call.Refuse(time.Time{})
		require.Len(t, from.session.Streams(), len(before))
		return false
	}
	if r.IntN(6) == 0 { // glare
		crossing, err := to.session.Offer()
		require.NoError(t, err)
		_, err = from.session.Answer(to.sent(t, crossing))
		require.ErrorIs(t, err, negotiate.ErrOfferPending)
		require.NoError(t, to.session.Rollback())
		return withdraw()
	}
	saved := propSave(t, to.session)
	answer, err := to.session.Answer(offer)
	if refusal := new(negotiate.Error); errors.As(err, &refusal) {
		require.ErrorIs(t, err, negotiate.ErrNotAcceptable)
		require.NotEmpty(t, refusal.Streams, "only a lack of codecs refuses our own offer: %v\n%v", err, offer)
		require.Equal(t, saved, propSave(t, to.session))
		return withdraw()
	}
	require.NoError(t, err)
	from.call.Answer(time.Time{}, ours(answer))
	if err := from.session.Accept(to.sent(t, answer)); err != nil {
		// RFC 5404 §7.2.1: the answer may ask for a rate that the offerer cannot send.
		var refusal *negotiate.Error
		require.ErrorAs(t, err, &refusal)
		require.True(t, slices.ContainsFunc(refusal.Streams, func(s negotiate.Stream) bool {
			return slices.ContainsFunc(s.Dropped, func(d negotiate.Drop) bool { return d.Reason == negotiate.CannotSend })
		}), "%v\n%v\n%v", err, offer, answer)
		t.SkipNow()
	}
	return true
}

func TestTwoSessionsAgreeAndCarryMedia(t *testing.T) {
	var tally propTally
	checker, err := conformance.New()
	require.NoError(t, err)
	for seed := range uint64(200) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(seed, 3264))
			transport := propTransports[int(seed)%len(propTransports)]
			sides := []*propSide{propNewSide(r, "192.0.2.10:5004", transport), propNewSide(r, "192.0.2.20:6004", transport)}
			call := checker.NewCall(func(f conformance.Finding) { require.NotEqual(t, conformance.Error, f.Severity, "%v", f) })
			sides[0].call, sides[1].call, sides[1].party = call, call, conformance.Callee
			for range 6 {
				first := r.IntN(2)
				from, to := sides[first], sides[1-first]
				from.vary(t, r)
				to.vary(t, r)
				if !propExchange(t, r, from, to) {
					continue
				}
				ours, theirs := from.session.Streams(), to.session.Streams()
				require.Len(t, theirs, len(ours))
				for i := range ours {
					propAgree(t, r, &tally, ours[i], theirs[i])
					propAgree(t, r, &tally, theirs[i], ours[i])
				}
			}
		})
	}
	require.Greater(t, tally.flows, 500)
	require.Greater(t, tally.interleaved, 20)
	require.Greater(t, tally.repaired, 20)
}

// propAgree checks the direction from one side to the other.
func propAgree(t *testing.T, r *rand.Rand, tally *propTally, sender, receiver negotiate.Stream) {
	t.Helper()
	require.Equal(t, sender.Rejected == nil, receiver.Rejected == nil)
	require.Equal(t, sender.Direction, receiver.Direction.Reverse())
	if sender.Rejected != nil {
		require.NotEmpty(t, sender.Rejected.Reason)
		require.Empty(t, sender.Send.Formats)
		return
	}
	require.Equal(t, sender.Local, receiver.Peer)
	require.Equal(t, sender.Formats, receiver.Formats)
	require.Equal(t, sender.TransportIndex, receiver.TransportIndex)
	require.Equal(t, sender.Source, receiver.PeerSource)
	require.Equal(t, sender.Encrypted, receiver.Encrypted)
	if sender.SRTP != nil {
		require.Equal(t, []negotiate.Key{sender.SRTP.Send}, receiver.SRTP.Receive)
	}
	if sender.ICE != nil {
		require.Equal(t, sender.ICE.Local, receiver.ICE.Peer)
	}
	if sender.DTLS != nil {
		require.NotEqual(t, sender.DTLS.Client, receiver.DTLS.Client)
		require.Equal(t, sender.DTLS.Local, receiver.DTLS.Peer)
	}
	for _, received := range receiver.Receive.Formats {
		at := slices.IndexFunc(sender.Send.Formats, func(f payload.Format) bool { return f.PayloadType == received.PayloadType })
		if at < 0 {
			require.NotEmpty(t, sender.Dropped, "the sender lacks %v and does not say why", received.Mapping)
			continue
		}
		require.Equal(t, received.Mapping, sender.Send.Formats[at].Mapping)
	}
	for _, f := range sender.Send.Formats {
		require.True(t, slices.ContainsFunc(receiver.Receive.Formats, func(g payload.Format) bool { return g.Mapping == f.Mapping }))
		if propFrame(r, f) != nil {
			propCarry(t, r, tally, sender, receiver, f.PayloadType)
		}
	}
}
