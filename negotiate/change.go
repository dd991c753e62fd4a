package negotiate

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

// A Change is a set of things that an exchange changed in a stream.
type Change uint16

// What can change. Started and Stopped come alone.
const (
	// Started is a stream that is new, or that has another kind of media: set it up afresh.
	Started Change = 1 << iota
	// Stopped is a stream that was live and is now rejected.
	Stopped
	// AddressChanged is a new address of either side, for RTP or RTCP.
	AddressChanged
	// FormatsChanged is new formats, parameters, extensions or limits, or a
	// new SSRC of ours: update the packetizer and the depacketizer.
	FormatsChanged
	// DirectionChanged is hold or resume. Update them for this too, as a flow has gained or lost its formats.
	DirectionChanged
	// SendKeyChanged is a new key or suite for what we send. Make a new SRTP
	// context for this only: restarting one under the same key reuses its keystream.
	SendKeyChanged
	// ReceiveKeyChanged is the same for what we receive. A new DTLS association changes both.
	ReceiveKeyChanged
	// RTCPChanged is another profile, other feedback or other bandwidths for RTCP.
	RTCPChanged
	// ICERestarted is new ICE credentials, on either side. New candidates alone are AddressChanged.
	ICERestarted
	// SourceChanged is other SSRCs, msids or simulcast layers from the peer.
	SourceChanged
)

var changeNames = [...]string{"started", "stopped", "address", "formats", "direction", "send key", "receive key", "rtcp", "ice restart", "source"}

// Has reports whether c has any of the changes.
func (c Change) Has(changes Change) bool { return c&changes != 0 }

// String names the changes, as in "address, formats", or returns "nothing".
func (c Change) String() string {
	var names []string
	for i, name := range changeNames {
		if c.Has(1 << i) {
			names = append(names, name)
		}
	}
	if names == nil {
		return "nothing"
	}
	return strings.Join(names, ", ")
}

// after returns the exchange as it comes into force again, in place of other streams.
func (e *exchange) after(before []Stream) *exchange {
	again := *e
	again.slots = slices.Clone(e.slots)
	streams := again.streams()
	again.markChanges(before, streams)
	return &again
}

// remember keeps the numbers of a provisional exchange, under which media may have flowed (RFC 3264 §8.3.2).
func (e *exchange) remember(early *exchange) {
	if early == nil {
		return
	}
	ours, theirs := reread(early.ours()), reread(early.theirs())
	for i := range min(len(e.slots), len(early.slots)) {
		if sl := &e.slots[i]; sl.rejected == nil && early.slots[i].rejected == nil && sl.kind == early.slots[i].kind {
			sl.history = sl.history.With(entriesOf(early.policy, ours, i), true).With(entriesOf(early.policy, theirs, i), false)
		}
	}
}

// markChanges notes in each slot how its stream differs from before.
func (e *exchange) markChanges(before, after []Stream) {
	for i := range e.slots {
		var was *Stream
		if i < len(before) && before[i].Rejected == nil {
			was = &before[i]
		}
		switch sl := &e.slots[i]; {
		case sl.rejected != nil && was != nil:
			sl.changed = Stopped
		case sl.rejected != nil:
			sl.changed = 0
		case was == nil || was.Media != sl.kind || was.Mid != "" && after[i].Mid != "" && was.Mid != after[i].Mid:
			sl.changed = Started
		default:
			sl.changed = difference(was, &after[i])
		}
	}
}

func difference(was, now *Stream) Change {
	c := pathChanges(was, now)
	if !reflect.DeepEqual(was.PeerSource, now.PeerSource) || !reflect.DeepEqual(was.Layers, now.Layers) {
		c |= SourceChanged
	}
	if was.Direction != now.Direction {
		c |= DirectionChanged
	}
	if formatsDiffer(was, now) {
		c |= FormatsChanged
	}
	a, b := &was.RTCP, &now.RTCP
	if a.AVPF != b.AVPF || a.ReducedSize != b.ReducedSize || a.SenderBandwidth != b.SenderBandwidth || a.ReceiverBandwidth != b.ReceiverBandwidth || !slices.Equal(a.Feedback, b.Feedback) {
		c |= RTCPChanged
	}
	return c | keyChanges(was, now)
}

func pathChanges(was, now *Stream) Change {
	var moved bool
	switch a, b := was.ICE, now.ICE; {
	case a == nil && b == nil:
		moved = was.Local != now.Local || was.Peer != now.Peer || was.RTCP.Local != now.RTCP.Local || was.RTCP.Peer != now.RTCP.Peer
	case a == nil || b == nil:
		return AddressChanged | ICERestarted
	case !a.Local.sameCredentials(&b.Local) || !a.Peer.sameCredentials(&b.Peer):
		return ICERestarted
	default:
		moved = !slices.Equal(a.Peer.Candidates, b.Peer.Candidates) || was.RTCP.Mux != now.RTCP.Mux
	}
	if moved {
		return AddressChanged
	}
	return 0
}

func formatsDiffer(was, now *Stream) bool {
	if was.Send.SSRC != now.Send.SSRC || !reflect.DeepEqual(was.Fax, now.Fax) ||
		!reflect.DeepEqual(was.Data, now.Data) || !sameExtensions(was.Extensions, now.Extensions) {
		return true
	}
	// A flow that starts or stops is a change of direction. Its parameters may
	// then differ too, so only what the formats are is compared.
	if was.Direction != now.Direction || now.Direction == policy.Inactive {
		if !sameFormats(was, now) {
			return true
		}
	}
	return was.Direction.Sends() && now.Direction.Sends() && !sameFlow(was.Send, now.Send) ||
		was.Direction.Receives() && now.Direction.Receives() && !sameFlow(was.Receive, now.Receive)
}

func sameExtensions(a, b []Extension) bool {
	return len(a) == len(b) && !slices.ContainsFunc(a, func(e Extension) bool { return !slices.Contains(b, e) })
}

func sameFormats(a, b *Stream) bool {
	return slices.EqualFunc(a.Formats, b.Formats, func(x, y mediatype.Mapping) bool { return x.PayloadType == y.PayloadType && x.Same(y.Format) })
}

func sameFlow(a, b payload.Flow) bool {
	return slices.EqualFunc(a.Formats, b.Formats, func(x, y payload.Format) bool {
		return x.PayloadType == y.PayloadType && x.Same(y.Format) && x.Params == y.Params && x.PacketTime == y.PacketTime &&
			x.MaxPacketTime == y.MaxPacketTime && x.MaxBitrate == y.MaxBitrate && x.MaxPayload == y.MaxPayload && slices.Equal(x.Bitrates, y.Bitrates)
	})
}

// continues reports whether two exchanges describe one DTLS association. Without
// ICE or a=tls-id, only a new address can say that they do not (RFC 8842 §4).
func continues(was, now *Stream) bool {
	moved := now.ICE == nil && now.DTLS.peerID == "" && (was.Local != now.Local || was.Peer != now.Peer)
	return !moved && now.DTLS.continues(was.DTLS)
}

func keyChanges(was, now *Stream) Change {
	a, b := cmp.Or(was.SRTP, &SRTP{}), cmp.Or(now.SRTP, &SRTP{})
	newAssociation := (was.DTLS == nil) != (now.DTLS == nil) || now.DTLS != nil && !continues(was, now)
	if was.Encrypted != now.Encrypted || a.Suite != b.Suite || newAssociation {
		return SendKeyChanged | ReceiveKeyChanged
	}
	var c Change
	if !reflect.DeepEqual(a.Send, b.Send) {
		c |= SendKeyChanged
	}
	if !reflect.DeepEqual(a.Receive, b.Receive) {
		c |= ReceiveKeyChanged
	}
	return c
}
