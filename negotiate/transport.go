package negotiate

import (
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/internal/attr"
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
	if isDisabled(offered) || offered.Port == 0 && !st.policy.Bundle() {
		return disabledEarlier
	}
	if st.policy.ICE() != policy.Off || st.policy.DTLS() != policy.Off {
		st.readPeer(d)
	}
	var cause *Cause
	switch {
	case d.isRTP():
		if cause = st.answerSecurity(d); cause == nil {
			cause = st.answerMux(d)
		}
	case d.protocol.Has(protocol.SCTP):
		cause = st.answerData(d)
	case d.protocol == protocol.UDPTL:
		cause = st.answerFax(d)
	default:
		cause = unsupported(offered)
	}
	switch {
	case cause != nil:
		return cause
	case !d.usesICE && st.policy.ICE() == policy.Required:
		return noICE
	case !d.usesICE && offered.Connection.Line == 0 && offered.Port != 0:
		return noConnection
	case d.joined && !st.hasFamily(offered.Connection.IPv6):
		return because(NoAddress, "RFC 6157 §4.1", "we have no %s address with which to join the group", familyName(offered.Connection.IPv6))
	}
	return d.bundleObstacle()
}

// readPeer finds the offer's ICE and DTLS attributes for a section: those of its group's tag, once there is one.
func (st *step) readPeer(d *draft) {
	if d.bundle != nil && d.bundle.tag != nil {
		d.peer = d.bundle.tag.peer
	} else {
		peer := st.layout.Transport(d.index)
		d.peer = &peer
	}
	d.usesICE = st.policy.ICE() != policy.Off && d.peer.HasICE() && !d.joined
}

func (d *draft) answerDTLS() *Cause {
	switch setup := d.peer.Setup; {
	case len(d.peer.Fingerprints) == 0:
		return &Cause{Insecure, "the section has no usable a=fingerprint", "RFC 8842 §5.2"}
	case d.joined:
		return &Cause{Insecure, "DTLS is not defined for multicast", "RFC 8842 §5.1"}
	case setup != "" && setup != attr.Active && setup != attr.Passive && setup != attr.ActPass:
		return because(Insecure, "RFC 8842 §5.1", "%q is not a DTLS role", rule.Excerpt(string(setup)))
	}
	d.usesDTLS = true
	return nil
}

func requiresEncryption(pol *policy.Policy) bool {
	return pol.SRTP() == policy.Required || pol.DTLS() == policy.Required
}

func hasFax(pol *policy.Policy) bool {
	_, on := pol.Fax()
	return on && !requiresEncryption(pol)
}

func unsupported(s *sdptext.Section) *Cause {
	if protocol.Parse(s.Proto).Has(protocol.RTP | protocol.DTLS) {
		return because(UnsupportedProtocol, "RFC 3264 §6", "the policy does not have the transport %s; the webrtc preset does", s.Proto)
	}
	return because(UnsupportedProtocol, "RFC 3264 §6", "the policy does not have the transport %s", rule.Excerpt(s.Proto))
}

// answerSecurity encrypts an RTP stream if it can, and never lets it fall back
// to plain RTP where the offer, the policy or an earlier exchange says otherwise.
func (st *step) answerSecurity(d *draft) *Cause {
	mode, dtls, secure := st.policy.SRTP(), st.policy.DTLS(), d.protocol.Has(protocol.Secure)
	switch {
	case dtls == policy.Required || dtls == policy.Optional && (d.protocol.Has(protocol.DTLS) || len(d.peer.Fingerprints) > 0):
		return d.answerDTLS() // RFC 9429 §5.1.2: under any RTP profile
	case d.protocol.Has(protocol.DTLS) || mode == policy.Off && secure:
		return unsupported(d.offered)
	case mode == policy.Off && dtls != policy.Off && st.mustEncrypt(d.kind, d.previous):
		return downgraded
	case mode == policy.Off:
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
	case requiresEncryption(st.policy):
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
	case was.Has(protocol.SCTP) || was == 0 && d.kind == mediatype.Application && hasData(st.policy):
		st.offerData(d)
	default:
		st.offerRTP(d, was)
	}
	if d.protocol != was {
		d.proto = d.protocol.String()
	}
	d.usesICE = st.policy.ICE() != policy.Off && d.group == nil
}

func (st *step) offerFax(d *draft) {
	d.protocol, d.stub = protocol.UDPTL, t38.Format
	if ours, _ := st.policy.Fax(); hasFax(st.policy) {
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
	switch mode, dtls := st.policy.SRTP(), st.policy.DTLS(); {
	case dtls == policy.Required || dtls == policy.Optional && (d.previous.DTLS != nil || mode == policy.Off && st.mustEncrypt(d.kind, d.previous)):
		d.protocol, d.usesDTLS = d.protocol|protocol.Secure|protocol.DTLS, true
		if !was.Has(protocol.RTP) && st.policy.Bundle() {
			d.protocol |= protocol.Feedback // RFC 9143 §9.1: one profile for the group
		}
	case mode != policy.Off:
		st.offerCrypto(d)
		d.secured = st.mustEncrypt(d.kind, d.previous)
		// RFC 8643 §4: a peer that is known to have SRTP gets no fallback.
		if mode == policy.Required || was.Has(protocol.Secure) || d.secured && !was.Has(protocol.RTP) {
			d.protocol |= protocol.Secure
		}
	}
	d.mux, d.reducedSize = st.policy.RTCPMux() != policy.Off, st.policy.ReducedSizeRTCP()
	if last := d.previous; last.ICE != nil && last.Media == d.kind {
		// RFC 9429 §5.2.2: these follow the last answer.
		d.mux, d.reducedSize = d.mux && (last.RTCP.Mux || last.Bundled), d.reducedSize && last.RTCP.ReducedSize
	}
}

// longestTag is the most that SRTP adds to a packet, whichever suite DTLS chooses.
const longestTag = 16

// readTransport works out how a live section is carried. It returns why it cannot be, or nil.
func (sp *sectionPair) readTransport() *Cause {
	if sp.protocol == protocol.UDPTL {
		sp.readFax()
	}
	if sp.protocol.Has(protocol.SCTP) {
		sp.readData()
	}
	if !sp.isRTP() {
		return nil
	}
	if sp.encrypted {
		sp.trailer = longestTag
	} else if cause := sp.readSDES(); cause != nil {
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
