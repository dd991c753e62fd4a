package negotiate

import (
	"fmt"

	"github.com/pion/sdp/v3"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

// A Stream is what was agreed for one media section, as one side sees it. It
// is a snapshot: later exchanges do not change it.
type Stream struct {
	Index    int // of its m= line, from 0
	Line     int // of that m= line in the peer's description; 0 if it has none
	Media    mediatype.Kind
	Protocol string // as offered, such as RTP/AVP
	Mid      string // a=mid, if the offer has one
	Rejected *Cause // why the section is not used; nil if it is
	Changed  Change // by the step that gave this result, so that the host restarts only that

	// Direction is what may flow. It is narrower than the attributes when a
	// receiver has the address 0.0.0.0 or a bandwidth of 0.
	Direction   policy.Direction
	Local, Peer Address // both are the group's on multicast

	// Formats are those that both sides have, as the answer lists them, even
	// while nothing flows.
	Formats []mediatype.Mapping
	// Send and Receive have the numbers, parameters and packet time of each
	// direction, preferred first. One has no formats if nothing flows that way.
	Send, Receive payload.Flow
	Dropped       []Drop

	RTCP RTCP
	// Encrypted says that the media is SRTP, however it is keyed.
	Encrypted bool
	SRTP      *SRTP       // the keys, if SDES agreed them
	Fax       *policy.T38 // for m=image udptl t38, which has no formats

	// TransportIndex is the Index of the stream whose address, ICE and DTLS carry this
	// one: its own, unless it is Bundled and not the group's tag.
	TransportIndex int
	Bundled        bool
	ICE            *ICE  // nil unless both sides have it; a group shares one
	DTLS           *DTLS // likewise

	Extensions         []Extension
	Source, PeerSource Source
	Layers             []Layer       // of the simulcast that we receive
	Data               *DataChannels // for m=application with SCTP, which has no formats

	// PeerAttributes are the attributes of the peer's section that the engine
	// does not act on. They are never echoed.
	PeerAttributes []sdp.Attribute
}

// NewPacketizer returns a packetizer for what the stream sends. After a later
// exchange, pass the new Send to its Update method.
func (s Stream) NewPacketizer(opts ...payload.Option) (*payload.Packetizer, error) {
	if s.Rejected != nil {
		return nil, s.errRejected()
	}
	return payload.NewPacketizer(s.Send, opts...)
}

// NewDepacketizer returns a depacketizer for what the stream receives. After a
// later exchange, pass the new Receive to its Update method.
func (s Stream) NewDepacketizer(opts ...payload.Option) (*payload.Depacketizer, error) {
	if s.Rejected != nil {
		return nil, s.errRejected()
	}
	return payload.NewDepacketizer(s.Receive, opts...)
}

func (s *Stream) errRejected() error {
	return fmt.Errorf("%w: %s stream %d is rejected: %s", payload.ErrNoPacketizer, s.Media, s.Index, s.Rejected)
}

// reject gives the cause, and clears what only a live stream has.
func (s *Stream) reject(cause Cause) {
	s.Rejected, s.RTCP, s.Encrypted, s.SRTP, s.Fax, s.Data = &cause, RTCP{}, false, nil, nil, nil
	s.TransportIndex, s.Bundled, s.ICE, s.DTLS = s.Index, false, nil, nil
}

// obstacle returns why the stream cannot do what its direction says, or nil.
func (s *Stream) obstacle() *Cause {
	if s.Rejected != nil || !s.Direction.Sends() || len(s.Send.Formats) > 0 {
		return s.Rejected
	}
	for i := range s.Dropped {
		if s.Dropped[i].Reason == CannotSend {
			return &s.Dropped[i].Cause
		}
	}
	return nil
}
