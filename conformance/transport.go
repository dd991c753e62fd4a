package conformance

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"github.com/sdpneg/sdpneg/internal/attr"
	"github.com/sdpneg/sdpneg/internal/layout"
	"github.com/sdpneg/sdpneg/internal/protocol"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
)

var tlsID = regexp.MustCompile(`^[A-Za-z0-9+/_-]{20,255}$`) // RFC 8842 §4

// checkTransportLines holds the ICE, DTLS, SCTP and a=rtcp lines of a level to their grammars.
func checkTransportLines(found *faults, level *sdptext.Level) {
	const longestUfrag = 32 // that may be sent (RFC 8839 §5.4)
	for _, line := range level.Lines {
		at, value := int(line.Number), line.Value
		switch line.Attr {
		case sdptext.ICEUfrag:
			if !attr.IsUfrag(value) || len(value) > longestUfrag {
				found.add(rule.ICECredentialsSyntax.At(at, "the ufrag, of length %d, is not 4 to 32 letters, digits, + and /", len(value)))
			}
		case sdptext.ICEPwd:
			if !attr.IsPassword(value) {
				found.add(rule.ICECredentialsSyntax.At(at, "the password, of length %d, is not 22 to 256 letters, digits, + and /", len(value)))
			}
		case sdptext.Candidate:
			if _, ok := attr.ParseCandidate(value); !ok {
				found.add(rule.CandidateSyntax.At(at, "the candidate is not FOUNDATION COMPONENT TRANSPORT PRIORITY ADDRESS PORT typ TYPE [NAME VALUE]..."))
			}
		case sdptext.Fingerprint:
			checkFingerprint(found, at, value)
		case sdptext.Setup:
			if _, ok := attr.ParseSetup(value); !ok {
				found.add(rule.SetupValue.At(at, "%q is not a role", rule.Excerpt(value)))
			}
		case sdptext.TLSID:
			if !tlsID.MatchString(value) {
				found.add(rule.TLSIDSyntax.At(at, "the tls-id, of length %d, is not 20 to 255 letters, digits, +, /, - and _", len(value)))
			}
		case sdptext.SCTPPort:
			if port, err := strconv.ParseUint(value, 10, 16); err != nil || strconv.FormatUint(port, 10) != value {
				found.add(rule.SCTPPort.At(at, "%q is not a port without leading zeros", rule.Excerpt(value)))
			}
		case sdptext.RTCP:
			if _, ok := attr.ParseRTCP(value); !ok {
				found.add(rule.RTCPSyntax.At(at, "%q is not PORT [IN IP4|IP6 ADDRESS]", rule.Excerpt(value)))
			}
		default:
		}
	}
}

func checkFingerprint(found *faults, at int, value string) {
	f, ok := attr.ParseFingerprint(value)
	switch hash, octets := attr.HashNamed(f.Name), strings.Count(f.Hex, ":")+1; {
	case f.Name == "md5" || f.Name == "md2":
		found.add(rule.FingerprintHash.At(at, "the fingerprint is made with %s, so no peer may verify it", f.Name))
	case hash != 0 && octets > 1 && octets != hash.Size():
		found.add(rule.FingerprintSyntax.At(at, "the digest has %d octets, and %s gives %d", octets, f.Name, hash.Size()))
	case !ok:
		found.add(rule.FingerprintSyntax.At(at, "the fingerprint is not HASH XX:XX:..."))
	case f.Hex != strings.ToUpper(f.Hex):
		found.add(rule.FingerprintSyntax.At(at, "the digest has lower-case digits"))
	}
}

// checkTransport looks for what a stream needs, wherever it may inherit it from.
func (s *section) checkTransport() {
	checkTransportLines(s.found, &s.Level)
	t := s.doc.layout.Transport(s.index)
	switch {
	case t.HasICE():
	case t.Ufrag != "":
		s.found.add(rule.ICECredentialsMissing.At(s.Line, "the stream has a=ice-ufrag and no a=ice-pwd"))
	case t.Password != "":
		s.found.add(rule.ICECredentialsMissing.At(s.Line, "the stream has a=ice-pwd and no a=ice-ufrag"))
	case s.Has(sdptext.Candidate):
		s.found.add(rule.ICECredentialsMissing.At(s.Line, "the stream has candidates and no credentials"))
	}
	if s.usesDTLS() {
		s.checkDTLS(&t)
	}
	// The DTLS/SCTP of the drafts had the port as its format.
	if strings.HasSuffix(strings.ToUpper(s.Proto), "/DTLS/SCTP") && !s.Has(sdptext.SCTPPort) {
		f := rule.SCTPPort.At(s.Line, "the section has no a=sctp-port, and there is no default")
		f.Cite = "RFC 8841 §5.1"
		s.found.add(f)
	}
}

func (s *section) usesDTLS() bool { return protocol.Parse(s.Proto).Has(protocol.DTLS) }

// checkDTLS leaves an answer's fingerprint and role to the rules for an exchange.
func (s *section) checkDTLS(t *layout.Transport) {
	if s.role.mayOffer() && !s.shares(sdptext.Fingerprint) && !s.doc.Session.Has(sdptext.Fingerprint) {
		s.found.add(rule.FingerprintMissing.At(s.Line, "%q is offered without a=fingerprint", rule.Excerpt(s.Proto)))
	}
	switch {
	case s.role == answering:
	case t.Setup == attr.HoldConn:
		f := rule.SetupValue.At(t.SetupLine, "holdconn is not for DTLS")
		f.Cite = "RFC 8842 §5.1"
		s.found.add(f)
	case s.role != firstOffer && s.role != laterOffer:
	case t.SetupLine == 0 || t.Setup == attr.Active || t.Setup == attr.Passive:
		f := rule.SetupOffer.At(cmp.Or(t.SetupLine, s.Line), "the offer takes the role %s, and leaves no choice", cmp.Or(t.Setup, attr.Active))
		if s.role == laterOffer {
			f.Cite = "RFC 8842 §5.5"
		}
		s.found.add(f)
	}
}
