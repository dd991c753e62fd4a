package negotiate

import (
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

// Join returns the streams of declarative SDP, as RTSP and SAP carry it, for a
// participant with that policy. There is no answer: a format is used as it is
// declared, or dropped. Port 0 does not disable a section, since RTSP gives
// ports in SETUP. Of the options, only [Random] has an effect.
//
// It fails with [ErrNotAcceptable] if no stream is usable.
func Join(pol *policy.Policy, declaration *Description, opts ...Option) ([]Stream, error) {
	if pol == nil {
		return nil, errNoPolicy()
	}
	text, err := declaration.usable(pol.Limits())
	if err != nil {
		return nil, err
	}
	st := step{Session: NewSession(pol, opts...)}
	if err := st.refuseIfStrict(ErrNotAcceptable, deviations(text.Findings, formatFindings(pol.Codecs(), text))); err != nil {
		return nil, err
	}
	p := pairingFor(st.policy, text, text, answerer)
	p.mode = declared
	streams := p.read()[answerer]
	for i := range streams {
		d := st.newDraft(i)
		d.answering(&text.Sections[i])
		d.group, d.joined = d.offered, true // taken as given, like a group's one view
		entries := entriesOf(st.policy, text, i)
		if !strings.EqualFold(d.proto, plainRTP) {
			d.rejected = because(UnsupportedProtocol, "", "the policy does not have the transport %s", rule.Excerpt(d.proto))
		} else if err := st.choose(&d, entries); err != nil {
			return nil, err
		}
		st.narrow(&streams[i], &d, entries)
	}
	if len(streams) > 0 && !slices.ContainsFunc(streams, func(s Stream) bool { return s.Rejected == nil }) {
		return nil, nothingUsable(ErrNotAcceptable, streams)
	}
	return streams, nil
}

// narrow cuts a declared stream down to what the policy can use.
func (s *Session) narrow(stream *Stream, d *draft, declared []rtpmap.Entry) {
	var usable [128]bool
	for _, m := range d.formats {
		usable[m.PayloadType] = d.rejected == nil
	}
	if stream.Direction = stream.Direction.And(d.wish); d.rejected != nil {
		stream.Direction = policy.Inactive
	}
	stream.Formats = slices.DeleteFunc(stream.Formats, func(m mediatype.Mapping) bool { return !usable[m.PayloadType] })
	stream.Send.Formats = slices.DeleteFunc(stream.Send.Formats, func(f payload.Format) bool {
		return !usable[f.PayloadType] || !stream.Direction.Sends()
	})
	stream.Receive.Formats = slices.DeleteFunc(stream.Receive.Formats, func(f payload.Format) bool {
		return !usable[f.PayloadType] || !stream.Direction.Receives()
	})
	if !stream.Direction.Sends() {
		stream.Dropped = nil // what we could not send does not matter
	}
	if d.rejected == noCommonFormat {
		d.rejected = &Cause{Reason: NoCommonFormat, Detail: "the policy has none of the declared codecs"}
	}
	if !stream.Local.IP.IsMulticast() {
		stream.Local = Address{}
	}
	if d.rejected == nil || d.rejected.Reason == NoCommonFormat {
		explainDrops(s.policy, stream, declared, &d.slot)
	}
	d.annotate(stream)
}
