package negotiate

import (
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/internal/protocol"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/internal/t38"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/policy"
)

var (
	noConnection = &Cause{NoAddress, "the section has no usable c= line", "RFC 8866 §5.7"}
	notEncrypted = &Cause{Reason: Insecure, Detail: "the policy requires encryption"}
	downgraded   = &Cause{Insecure, "the stream was encrypted, and now would not be", "RFC 4568 §5.1.4"}
)

// answerTransport settles how an offered section is carried. It returns why it
// cannot be, whatever its formats, or nil.
func (st *step) answerTransport(d *draft) *Cause {
	offered := d.offered
	if offered.Port == 0 {
		return disabledEarlier
	}
	var cause *Cause
	switch {
	case d.protocol.Has(protocol.RTP) && !d.protocol.Has(protocol.DTLS):
		if cause = st.answerSecurity(d); cause == nil {
			cause = st.answerMux(d)
		}
	case d.protocol == protocol.UDPTL:
		cause = st.answerFax(d)
	default:
		cause = unsupported(offered)
	}
	switch {
	case cause != nil:
		return cause
	case offered.Connection.Line == 0:
		return noConnection
	case d.joined && !st.hasFamily(offered.Connection.IPv6):
		return because(NoAddress, "RFC 6157 §4.1", "we have no %s address with which to join the group", familyName(offered.Connection.IPv6))
	}
	return nil
}

func unsupported(s *sdptext.Section) *Cause {
	return because(UnsupportedProtocol, "RFC 3264 §6", "the policy does not have the transport %s", rule.Excerpt(s.Proto))
}

// answerSecurity encrypts an RTP stream if it can, and never lets it fall back
// to plain RTP where the offer, the policy or an earlier exchange says otherwise.
func (st *step) answerSecurity(d *draft) *Cause {
	mode, secure := st.policy.SRTP(), d.protocol.Has(protocol.Secure)
	if mode == policy.Off {
		if secure {
			return unsupported(d.offered)
		}
		return nil
	}
	cause := &Cause{Insecure, "SDES is not defined for multicast", "RFC 4568 §5.1"}
	if !d.joined {
		cause = st.chooseCrypto(d)
	}
	switch hasKeys := d.offered.Has(sdptext.Crypto); {
	case cause == nil || secure || mode == policy.Required && hasKeys:
		return cause
	case mode == policy.Required:
		return notEncrypted
	case st.mustEncrypt(d.kind, d.previous):
		return downgraded
	}
	return nil // RFC 8643 §3.2
}

func (st *step) answerFax(d *draft) *Cause {
	ours, on := st.policy.Fax()
	switch {
	case !on || d.joined:
		return unsupported(d.offered)
	case d.kind != mediatype.Image || !slices.ContainsFunc(strings.Fields(d.offered.Formats), isFax):
		return noCommonFormat
	case st.policy.SRTP() == policy.Required:
		return &Cause{Reason: Insecure, Detail: "the policy requires encryption, which UDPTL does not have"}
	}
	agreed := t38.Agree(t38.Read(d.offered), ours)
	d.fax, d.stub = &agreed, t38.Format
	return nil
}

func isFax(format string) bool { return strings.EqualFold(format, t38.Format) }

// offerTransport settles how a section of our offer is carried.
func (st *step) offerTransport(d *draft) {
	was := protocol.Parse(d.proto)
	switch {
	case d.group != nil:
		d.protocol = was
	case d.kind == mediatype.Image:
		st.offerFax(d)
	default:
		st.offerRTP(d, was)
	}
	if d.protocol != was {
		d.proto = d.protocol.String()
	}
}

func (st *step) offerFax(d *draft) {
	d.protocol, d.stub = protocol.UDPTL, t38.Format
	if ours, on := st.policy.Fax(); on && st.policy.SRTP() != policy.Required {
		d.fax = &ours
	} else {
		d.rejected = &Cause{Reason: UnsupportedProtocol, Detail: "the policy does not allow fax"}
	}
}

// offerRTP keeps the profile that a stream has, as far as the policy still allows it.
func (st *step) offerRTP(d *draft, was protocol.Protocol) {
	d.protocol, d.secured = protocol.RTP, false
	if was.Has(protocol.RTP) {
		d.protocol |= was & protocol.Feedback
	} else if d.kind == mediatype.Video && hasFeedback(st.policy) {
		d.protocol |= protocol.Feedback
	}
	if mode := st.policy.SRTP(); mode != policy.Off {
		st.offerCrypto(d)
		d.secured = st.mustEncrypt(d.kind, d.previous)
		// RFC 8643 §4: a peer that is known to have SRTP gets no fallback.
		if mode == policy.Required || was.Has(protocol.Secure) || d.secured && !was.Has(protocol.RTP) {
			d.protocol |= protocol.Secure
		}
	}
	d.mux = st.policy.RTCPMux() != policy.Off
}

// readTransport works out how a live section is carried. It returns why it cannot be, or nil.
func (sp *sectionPair) readTransport() *Cause {
	if sp.protocol == protocol.UDPTL {
		sp.readFax()
	}
	if !sp.isRTP() {
		return nil
	}
	if cause := sp.readSDES(); cause != nil {
		return cause
	}
	if cause := sp.checkEncrypted(); cause != nil {
		return cause
	}
	sp.encrypted = sp.encrypted || sp.protocol.Has(protocol.Secure)
	for _, s := range sp.streams {
		s.Encrypted = sp.encrypted
	}
	return sp.readRTCP()
}

// checkEncrypted holds the answer to our offer to what we need.
func (sp *sectionPair) checkEncrypted() *Cause {
	if sp.encrypted || sp.mode != exchanged || sp.limits[offerer] == nil {
		return nil
	}
	if index := sp.streams[offerer].Index; index < len(sp.slots) && sp.slots[index].secured {
		return downgraded
	}
	if protocol.Parse(sp.sections[answerer].Proto).Has(protocol.Secure) || sp.protocol.Has(protocol.Secure) {
		return &Cause{Insecure, "the answer has a secure transport and no keys", "RFC 4568 §5.1.3"}
	}
	return nil
}

// readFax gives each side the agreed parameters, with the sizes that the other can take.
func (sp *sectionPair) readFax() {
	offered, answered := t38.Read(sp.sections[offerer]), t38.Read(sp.sections[answerer])
	agreed := t38.Agree(offered, answered)
	if agreed.Version != answered.Version || answered.MaxBitRate > agreed.MaxBitRate ||
		answered.RateManagement != "" && agreed.RateManagement != answered.RateManagement {
		sp.note(rule.AnswerFax.At(sp.sections[answerer].Line, "version %d at %d bit/s with %s is answered with version %d at %d bit/s with %s",
			offered.Version, offered.MaxBitRate, agreed.RateManagement, answered.Version, answered.MaxBitRate, answered.RateManagement).
			Against(sp.sections[offerer].Line))
	}
	toOfferer := agreed
	toOfferer.MaxBuffer, toOfferer.MaxDatagram = offered.MaxBuffer, offered.MaxDatagram
	sp.streams[offerer].Fax, sp.streams[answerer].Fax = &agreed, &toOfferer
}
