package negotiate

import (
	"io"
	"net/netip"
	"slices"
	"strings"

	"github.com/pion/sdp/v3"

	"github.com/sdpneg/sdpneg/internal/attr"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/policy"
)

// host is what the embedding program supplies.
type host struct {
	at           []netip.AddrPort
	onSection    func(*Section) error
	random       io.Reader
	ice          *ICEAgent
	fingerprints []Fingerprint
}

// An Option gives a session something that only the host knows.
type Option struct {
	apply func(*host)
}

// At sets where this side receives: one address for each family that it has.
// Offers use the first, and answers the first of the offered family. The first
// stream gets the port, and each further one the next free even port.
//
// Give what the peer can reach: a step refuses port 0 and, without ICE, the
// listening address 0.0.0.0. Where that address is meant, set it in [OnSection].
func At(addresses ...netip.AddrPort) Option {
	at := make([]netip.AddrPort, len(addresses))
	for i, a := range addresses {
		at[i] = netip.AddrPortFrom(plain(a.Addr()), a.Port())
	}
	return Option{func(h *host) { h.at = at }}
}

// OnSection has the session call edit once for each section that it is about to
// offer or accept, in every exchange. An error from edit fails the whole step,
// and a later section may still do that: free what edit allocated if the step fails.
// It replaces the function of an earlier OnSection.
func OnSection(edit func(*Section) error) Option { return Option{func(h *host) { h.onSection = edit }} }

// Random replaces the source of session IDs, SSRCs and keys. It is for tests.
func Random(source io.Reader) Option { return Option{func(h *host) { h.random = source }} }

// A Section is a media section that this side is about to write, for the host to edit.
type Section struct {
	Index int // of its m= line, from 0
	Media mediatype.Kind
	Mid   string
	// Bundled is set if the section travels on the transport of one that the
	// host has seen already. Editing Address, RTCP, ICE and Fingerprints then has no effect.
	Bundled bool

	// Answering is set in an answer. Peer and PeerAttributes then come from the offer.
	Answering      bool
	Peer           Address
	PeerAttributes []sdp.Attribute

	// Address is where we receive: the stream's previous address, or one from
	// At, or none. Editing it has no effect on a group that the peer offered.
	Address Address
	// RTCP is where we receive RTCP, if not at the next port. Its Port may be all that is set.
	RTCP Address
	// ICE is our agent, or nil if the section has none. After a restart it has new credentials.
	ICE *ICEAgent
	// Fingerprints are those of our certificate, if the section uses DTLS.
	Fingerprints []Fingerprint
	// MSID names what we send, with BUNDLE. If it is empty, the session makes a name.
	MSID MSID
	// Direction is what we want. An answer narrows it to what the offer allows.
	Direction policy.Direction
	// Formats may be reordered or cut down, but not changed or added to.
	Formats []mediatype.Mapping
	// Attributes are written after the engine's own, which they may not repeat.
	Attributes []sdp.Attribute
	// Reject writes the section with port 0.
	Reject bool
}

// consult lets the host edit a draft. It returns the formats that the host kept, in its order.
func (s *Session) consult(d *draft) ([]mediatype.Mapping, error) {
	section := &Section{
		Index: d.index, Media: d.kind, Mid: d.mid, Bundled: d.borrows,
		Address: d.address, MSID: d.msid, Direction: d.wish, Formats: slices.Clone(d.formats),
	}
	if d.ice != nil {
		agent := d.ice.clone()
		section.ICE = &agent
	}
	if d.dtls != nil {
		section.Fingerprints = slices.Clone(d.dtls.fingerprints)
	}
	if d.offered != nil {
		section.Answering, section.Peer, section.PeerAttributes = true, addressOf(d.offered), otherAttributes(d.offered)
	}
	if err := s.host.onSection(section); err != nil {
		return nil, hostFailed("editing the "+string(d.kind)+" section", err)
	}
	if err := section.check(d); err != nil {
		return nil, err
	}
	if section.Reject {
		d.rejected = &Cause{Reason: RefusedByHost, Detail: "the host rejected the stream"}
	}
	if !d.joined && !d.borrows {
		d.address = section.Address
		d.address.IP = plain(d.address.IP)
		d.rtcp = section.RTCP
		d.rtcp.IP = plain(d.rtcp.IP)
		if d.ice != nil && section.ICE != nil {
			agent := section.ICE.clone()
			d.ice = &agent
		}
		if d.dtls != nil {
			d.dtls.fingerprints = section.Fingerprints
		}
	}
	d.wish, d.msid, d.attributes = section.Direction, section.MSID, section.Attributes
	return section.Formats, nil
}

func (s *Section) check(d *draft) error {
	if s.Direction > policy.Inactive {
		return refuse(ErrHost, "section %d: %d is not a direction", d.index, s.Direction)
	}
	if s.RTCP.IsValid() && !s.RTCP.writable() {
		return refuse(ErrHost, "section %d: %q is not a host name", d.index, s.RTCP.Name)
	}
	if stream, track, ok := attr.ParseMSID(s.MSID.Stream + " " + s.MSID.Track); s.MSID != (MSID{}) && (!ok || s.MSID != MSID{stream, track}) {
		return refuse(ErrHost, "section %d: an msid is one or two tokens of up to 64 characters, not %q", d.index, s.MSID)
	}
	for _, m := range s.Formats {
		if !slices.Contains(d.formats, m) {
			return refuse(ErrHost, "section %d: format %q was added or changed; put it in the policy", d.index, m)
		}
	}
	for _, a := range s.Attributes {
		switch {
		case !sdptext.IsToken(a.Key) || strings.ContainsFunc(a.Value, isControl):
			return refuse(ErrHost, "section %d: attribute %q needs a token as its name and one line as its value", d.index, a.Key)
		case negotiated(sdptext.AttrNamed(a.Key)):
			return refuse(ErrHost, "section %d: attribute %q is the engine's to write", d.index, a.Key)
		}
	}
	return nil
}

func isControl(r rune) bool { return r < ' ' && r != '\t' || r == 0x7f }

// negotiated reports whether the engine reads and writes an attribute.
func negotiated(attr sdptext.Attr) bool { return attr != sdptext.Other }

func otherAttributes(s *sdptext.Section) []sdp.Attribute {
	var attributes []sdp.Attribute
	for line := range s.All(sdptext.Other) {
		attributes = append(attributes, sdp.Attribute{Key: line.Key, Value: line.Value})
	}
	return attributes
}
