package negotiate

import (
	"bytes"
	"encoding/base64"
	"net/netip"
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/internal/attr"
	"github.com/sdpneg/sdpneg/internal/layout"
	"github.com/sdpneg/sdpneg/internal/sdptext"
)

// An ICEAgent is what one side says about itself for ICE (RFC 8839).
type ICEAgent struct {
	Ufrag    string
	Password Secret // string(Password) gives the text
	Lite     bool
	// Candidates are a=candidate values, from the foundation on. Ours may start with "candidate:".
	Candidates []string
	Trickle    bool // more may follow; ours is set if there are none yet
	Complete   bool // no more will follow (a=end-of-candidates)
}

// ICE is the two agents of a transport.
type ICE struct {
	Local, Peer ICEAgent
	// Controlling is our role if this exchange starts ICE (RFC 8445 §6.1.1). A running agent keeps the role that it has.
	Controlling bool
}

// LocalICE gives the session the host's ICE agent. A transport keeps its
// credentials until ICE restarts; other ones here restart it with our next
// offer. If these are empty, or a restart finds them already used, the session
// draws its own, and the host reads them from [Stream.ICE]. Every transport gets
// this one agent: a host that has several sets each in [OnSection].
func LocalICE(agent ICEAgent) Option {
	agent = agent.clone()
	return Option{func(h *host) { h.ice = &agent }}
}

func (a ICEAgent) clone() ICEAgent {
	a.Password, a.Candidates = slices.Clone(a.Password), slices.Clone(a.Candidates)
	for i, c := range a.Candidates {
		a.Candidates[i] = strings.TrimPrefix(c, "candidate:")
	}
	return a
}

func (a *ICEAgent) sameCredentials(other *ICEAgent) bool {
	return a.Ufrag == other.Ufrag && bytes.Equal(a.Password, other.Password)
}

// localICE returns our agent for a transport. was is its ICE so far, if any.
func (st *step) localICE(was *ICE, restart bool) (*ICEAgent, error) {
	var agent ICEAgent
	switch {
	case st.host.ice != nil:
		agent = *st.host.ice
	case was != nil:
		agent = was.Local
		agent.Ufrag = "" // the host has no new credentials
	}
	unused := agent.Ufrag != "" && (was == nil || agent.Ufrag != st.spentUfrag() && agent.Ufrag != was.Local.Ufrag && !bytes.Equal(agent.Password, was.Local.Password))
	agent.Trickle = agent.Trickle || len(agent.Candidates) == 0 && !agent.Complete
	switch {
	case unused && (was == nil || restart || !st.answering):
		st.usedUfrag = agent.Ufrag
	case was != nil && !restart:
		// RFC 8839 §4.4.1.1.1: these change only with a restart.
		agent.Ufrag, agent.Password, agent.Lite, agent.Trickle = was.Local.Ufrag, was.Local.Password, was.Local.Lite, was.Local.Trickle
	default:
		// RFC 8839 §5.4 asks for 24 and 128 bits of randomness.
		const ufragSize = 8
		text, err := st.randomText(24)
		if err != nil {
			return nil, err
		}
		agent.Ufrag, agent.Password = text[:ufragSize], Secret(text[ufragSize:])
	}
	return &agent, nil
}

// spentUfrag returns the host's ufrag that an earlier exchange has used.
func (st *step) spentUfrag() string {
	if st.current == nil {
		return ""
	}
	return st.current.hostUfrag
}

// randomText returns that many random octets in base64, whose characters ICE and a=tls-id both allow.
func (s *Session) randomText(octets int) (string, error) {
	b := make([]byte, octets)
	err := s.fill(b)
	return base64.RawStdEncoding.EncodeToString(b), err
}

func (a *ICEAgent) check(index int) error {
	if !attr.IsUfrag(a.Ufrag) || !attr.IsPassword(string(a.Password)) {
		return refuse(ErrHost, "section %d: an ICE ufrag has 4 to 256 letters, digits, + or /, and a password 22 to 256", index)
	}
	for _, c := range a.Candidates {
		if _, ok := attr.ParseCandidate(c); !ok || strings.ContainsFunc(c, isControl) {
			return refuse(ErrHost, "section %d: %q is not an ICE candidate", index, c)
		}
	}
	return nil
}

// placeholder stands in c= and m= while there is no candidate (RFC 8840 §4.1.1).
var placeholder = Address{IP: netip.IPv4Unspecified(), Port: 9}

// defaultCandidate returns the address for c= and m= (RFC 8839 §4.2.1.2).
func (a *ICEAgent) defaultCandidate() Address {
	for _, text := range a.Candidates {
		if c, ok := attr.ParseCandidate(text); ok && c.Component == 1 && c.IP.IsValid() && c.Port != 0 && strings.EqualFold(c.Transport, "udp") {
			return Address{IP: plain(c.IP), Port: c.Port}
		}
	}
	return placeholder
}

// ice writes the credentials in every section, as browsers do, and the candidates once for a transport.
func (t text) ice(d *draft) text {
	agent := d.ice
	if agent == nil {
		return t
	}
	t = t.add("a=ice-ufrag:").add(agent.Ufrag).end().add("a=ice-pwd:").add(string(agent.Password)).end()
	// RFC 9429 §5.3.1: an answer has only the options of the offer.
	switch trickle, ice2 := agent.Trickle && (d.peer == nil || d.peer.Trickle), d.peer == nil || d.peer.ICE2; {
	case trickle && ice2:
		t = t.add("a=ice-options:trickle ice2\r\n")
	case trickle:
		t = t.add("a=ice-options:trickle\r\n")
	case ice2:
		t = t.add("a=ice-options:ice2\r\n")
	}
	if d.borrows {
		return t
	}
	for _, c := range agent.Candidates {
		t = t.add("a=candidate:").add(c).end()
	}
	if agent.Complete {
		t = t.add("a=end-of-candidates\r\n")
	}
	return t
}

// mostCandidates bounds what a peer can make the host check.
const mostCandidates = 256

func readAgent(t *layout.Transport, s *sdptext.Section, session *sdptext.Level) ICEAgent {
	agent := ICEAgent{
		Ufrag: t.Ufrag, Password: Secret(t.Password), Lite: t.Lite, Trickle: t.Trickle,
		Complete: s.Has(sdptext.EndOfCandidates) || session.Has(sdptext.EndOfCandidates),
	}
	for line := range s.All(sdptext.Candidate) {
		if _, ok := attr.ParseCandidate(line.Value); ok && len(agent.Candidates) < mostCandidates {
			agent.Candidates = append(agent.Candidates, line.Value)
		}
	}
	return agent
}
