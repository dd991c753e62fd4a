package negotiate

import (
	"slices"

	"github.com/sdpneg/sdpneg/internal/protocol"
	"github.com/sdpneg/sdpneg/internal/rtpmap"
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
	if pol == nil || pol.CodecSet() == nil {
		return nil, errNoPolicy()
	}
	text, err := declaration.usable(pol.Limits())
	if err != nil {
		return nil, err
	}
	st := step{Session: NewSession(pol, opts...), scratch: newScratch()}
	defer st.scratch.release()
	if err := st.refuseIfStrict(ErrNotAcceptable, deviations(text.Findings, formatFindings(pol.CodecSet(), text))); err != nil {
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
		if d.rejected = st.declaredTransport(&d, &streams[i]); d.rejected == nil {
			if err := st.choose(&d, entries); err != nil {
				return nil, err
			}
		}
		st.narrow(&streams[i], &d, entries)
	}
	if len(streams) > 0 && !slices.ContainsFunc(streams, func(s Stream) bool { return s.Rejected == nil }) {
		return nil, st.nothingUsable(ErrNotAcceptable, streams)
	}
	return streams, nil
}

// declaredTransport returns why a declared section cannot be carried, or nil.
func (st *step) declaredTransport(d *draft, stream *Stream) *Cause {
	switch mode := st.policy.SRTP(); {
	case !d.protocol.Has(protocol.RTP) || d.protocol.Has(protocol.DTLS) || stream.Encrypted && mode == policy.Off:
		return unsupported(d.offered)
	case stream.Encrypted && (stream.SRTP == nil || !slices.Contains(slices.Collect(st.policy.SRTPSuites()), stream.SRTP.Suite)):
		return &Cause{Insecure, "it has no a=crypto that we can use", "RFC 4568 §5.2"}
	case stream.Encrypted:
		d.wish = d.wish.And(policy.RecvOnly) // we have no way to tell our own key
	case mode == policy.Required:
		return notEncrypted
	}
	return nil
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
