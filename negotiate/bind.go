package negotiate

import (
	"cmp"
	"slices"

	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

// Octets of IP, UDP and RTP header.
const (
	ipv4Headers = 20 + 8 + 12
	ipv6Headers = 40 + 8 + 12
)

// pathTo returns what a receiver's section, and the sender's policy if it is
// known, allow for one media type. extra is what each packet has beside the usual headers.
func pathTo(receiver *sdptext.Section, sender *policy.Policy, name string, extra int) mediatype.Path {
	path := mediatype.Path{
		PacketTime: receiver.PacketTime.Value, MaxPacketTime: receiver.MaxPacketTime.Value,
		AS: receiver.AS.BitsPerSecond, TIAS: receiver.TIAS.BitsPerSecond, Headers: ipv4Headers,
	}
	if receiver.Connection.IPv6 {
		path.Headers = ipv6Headers
	}
	// Peers work out b= without SRTP, so that counts only against the MTU.
	path.MaxPayload = policy.DefaultMTU - path.Headers - extra
	if sender != nil {
		path.MaxPayload, path.Bitrates = max(sender.MTU()-path.Headers-extra, 1), sender.SendBitrates(name)
	}
	return path
}

// bind fills in the flow from one role to the other. The receiver's numbers,
// order and packet time hold (RFC 3264 §6.1, §7).
func (sp *sectionPair) bind(sender role, common []commonFormat) {
	from, to := sp.streams[sender], sp.streams[sender.other()]
	if !from.Direction.Sends() && !to.Direction.Receives() {
		return
	}
	if sender == answerer && !sp.answerOrder {
		common = slices.SortedStableFunc(slices.Values(common), func(a, b commonFormat) int { return cmp.Compare(a.rank, b.rank) })
	}
	sent, received := make([]payload.Format, 0, len(common)), make([]payload.Format, 0, len(common))
	var seen [128]bool
	for _, c := range common {
		m := mediatype.Mapping{PayloadType: c.numbers[sender.other()], Format: c.OffererSends()}
		if sender == answerer {
			m.Format = c.AnswererSends()
		}
		if seen[m.PayloadType] {
			continue
		}
		seen[m.PayloadType] = true
		f, err := sp.plan(m, sender)
		if err == nil {
			sent = append(sent, f)
		} else if from.Direction.Sends() {
			sp.drop(m, causeOfError(CannotSend, err))
			if sender == answerer && sp.mode == exchanged {
				sp.checkDemandedRate(c)
			}
		}
		// A receiver takes whatever it listed: the sender may know better.
		f.Bitrates = slices.Clone(f.Bitrates)
		received = append(received, f)
	}
	if sp.hasQuirk(sender.other(), policy.PeerSendsOwnNumbers) {
		received = withSendersNumbers(received, common, sender)
	}
	if from.Direction.Sends() {
		from.Send.Formats = sp.withoutOrphans(sent)
	}
	if to.Direction.Receives() {
		to.Receive.Formats = sp.withoutOrphans(received)
	}
}

// checkDemandedRate reports a format that the answerer keeps and would send,
// although the offer's b= has no room for the constant rate that the offer demands.
func (sp *sectionPair) checkDemandedRate(c commonFormat) {
	if !demandsRate(c.Offered) {
		return
	}
	offered := sp.sections[offerer]
	path := pathTo(offered, nil, c.Offered.Name, 0)
	path.MaxPacketTime, path.MaxPayload = 0, 0 // so that only b= is in the way
	if _, err := c.AnswererSends().Plan(path); err != nil {
		why := causeOfError(CannotSend, err)
		f := rule.CBRBandwidth.At(sp.sections[answerer].Line, "the answer keeps payload type %d, which it cannot send as the offer asks: %s",
			c.numbers[answerer], why.Detail).Against(offered.Line)
		f.Cite = cmp.Or(why.Cite, f.Cite)
		sp.note(f)
	}
}

// demandsRate reports whether a format asks for a constant rate as a receiver.
// A rate that holds both ways is no demand, but part of the configuration.
func demandsRate(f mediatype.Format) bool {
	t, _ := f.Type()
	alone := mediatype.Pair{Offered: f}
	return t.ConstantBitrate != nil && t.ConstantBitrate(alone.AnswererSends()) != t.ConstantBitrate(alone.OffererSends())
}

// withSendersNumbers adds each renumbered format again under the sender's own number, if that is free.
func withSendersNumbers(formats []payload.Format, common []commonFormat, sender role) []payload.Format {
	find := func(number uint8) int {
		return slices.IndexFunc(formats, func(f payload.Format) bool { return f.PayloadType == number })
	}
	for _, c := range common {
		if at := find(c.numbers[sender.other()]); at >= 0 && find(c.numbers[sender]) < 0 {
			alias := formats[at]
			alias.PayloadType = c.numbers[sender]
			formats = append(formats, alias)
		}
	}
	return formats
}

func (sp *sectionPair) plan(m mediatype.Mapping, sender role) (payload.Format, error) {
	path := pathTo(sp.receiver(sender.other()), sp.limits[sender], m.Name, sp.trailer)
	if sp.multicast {
		// RFC 3264 §6.2: the answer may add a ptime that the offer lacks.
		path.PacketTime = cmp.Or(path.PacketTime, sp.sections[answerer].PacketTime.Value)
	}
	plan, err := m.Plan(path)
	return payload.Format{
		Mapping: m, PacketTime: plan.PacketTime, MaxPacketTime: path.MaxPacketTime,
		MaxBitrate: plan.MaxBitrate, MaxPayload: path.MaxPayload, Bitrates: plan.Bitrates,
	}, err
}

// withoutOrphans drops the companions that have nothing to go with.
func (sp *sectionPair) withoutOrphans(formats []payload.Format) []payload.Format {
	mappings := make([]mediatype.Mapping, 0, 16) // on the stack, if they fit
	for i := range formats {
		mappings = append(mappings, formats[i].Mapping)
	}
	if len(formats) == 0 || !sp.eventsOnly && !hasPrimary(mappings) {
		return nil
	}
	return slices.DeleteFunc(formats, func(f payload.Format) bool { return !carriesKept(f.Mapping, mappings) })
}
