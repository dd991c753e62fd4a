package negotiate

import (
	"cmp"
	"net/netip"
	"strconv"
	"strings"
	"time"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/protocol"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/internal/t38"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/policy"
)

// text is a description being written. Each method appends to it and returns it.
type text []byte

func (t text) add(s string) text { return append(t, s...) }

func (t text) number(n uint64) text {
	if n >= 100 && n < 200 { // most payload types; strconv is quick only below 100
		return append(t, '1', '0'+byte(n/10%10), '0'+byte(n%10))
	}
	return strconv.AppendUint(t, n, 10)
}

func (t text) end() text { return append(t, '\r', '\n') }

// copyLines copies the lines of the given types, in order.
func (t text) copyLines(from *sdptext.Level, types string) text {
	for i := range from.Lines {
		if line := &from.Lines[i]; strings.IndexByte(types, line.Type) >= 0 {
			t = append(t, line.Type, '=').add(line.Value).end()
		}
	}
	return t
}

func (t text) connection(a Address) text { return text(a.appendHost(t.add("c="))).end() }

func (t text) milliseconds(attribute string, d time.Duration) text {
	if d == 0 {
		return t
	}
	return text(strconv.AppendFloat(t.add(attribute), float64(d)/float64(time.Millisecond), 'f', -1, 64)).end()
}

// write returns the first count drafts as a description, and the origin that it
// has. timing is the level whose t= lines it repeats.
func (st *step) write(timing *sdptext.Level, count int) (string, origin, error) {
	o, address := st.origin, st.sessionAddress()
	if o.version == 0 {
		bits, err := st.random()
		if err != nil {
			return "", o, err
		}
		// RFC 3264 §5: both numbers fit a signed 64-bit integer.
		o = origin{id: bits >> 2, version: 1, address: address}
	}
	body := st.scratch.text.add("s=-\r\n")
	if !address.IP.IsUnspecified() || st.anyDraft(func(d *draft) bool { return d.rejected != nil || !d.address.IP.IsMulticast() }) {
		body = body.connection(st.shown(address))
	}
	if st.anyDraft(func(d *draft) bool { return d.group != nil && d.rejected == nil }) {
		body = body.otherBandwidths(timing)
	}
	bare := len(body)
	if body = body.copyLines(timing, "trz"); len(body) == bare {
		body = body.add("t=0 0\r\n")
	}
	body = body.groups(st)
	for i := range count {
		body = st.writeSection(body, &st.drafts[i], address, o.id)
	}
	st.scratch.text = body
	description, o := st.seal(o, body)
	return description, o, nil
}

func (st *step) anyDraft(is func(*draft) bool) bool {
	for i := range st.drafts {
		if is(&st.drafts[i]) {
			return true
		}
	}
	return false
}

// seal puts the v= and o= lines before a body, which starts with its s= line.
func (s *Session) seal(o origin, body text) (string, origin) {
	// RFC 3264 §8: the version rises by one when, and only when, the text changes.
	if _, last, sent := strings.Cut(s.lastSent, "\r\ns="); sent && last != string(body[len("s="):]) {
		o.version++
	}
	var space [128]byte
	head := text(space[:0]).number(o.id).add(" ").number(o.version).add(" ")
	head = text(o.address.appendHost(head)).end()
	return "v=0\r\no=- " + string(head) + string(body), o
}

// shown returns the address as our c= line has it.
func (st *step) shown(a Address) Address {
	if !st.holding || st.answering || !st.policy.Has(policy.ZeroAddressHold) || a.IP.IsMulticast() {
		return a
	}
	if a.IP.Is6() {
		return Address{IP: a.IP, Name: "hold.invalid"} // RFC 6157 §4.1
	}
	return Address{IP: netip.IPv4Unspecified()}
}

// sessionAddress returns the host for the session-level c= line: that of the first unicast stream.
func (st *step) sessionAddress() Address {
	for i := range st.drafts {
		if d := &st.drafts[i]; d.rejected == nil && !d.address.IP.IsMulticast() {
			return Address{IP: d.address.IP, Name: d.address.Name}
		}
	}
	for _, at := range st.host.at {
		if ip := at.Addr(); ip.IsValid() && !ip.IsMulticast() {
			return Address{IP: ip}
		}
	}
	return Address{IP: netip.IPv4Unspecified()}
}

func (st *step) writeSection(t text, d *draft, session Address, sessionID uint64) text {
	t = t.add("m=").add(d.media).add(" ")
	if d.rejected != nil {
		return st.writeStub(t.add("0 ").add(d.proto).add(" ").add(d.stub).end(), d)
	}
	t = t.number(uint64(d.address.Port))
	if d.group != nil && d.group.PortCount > 0 {
		t = t.add("/").number(uint64(d.group.PortCount))
	}
	t = t.add(" ").add(d.proto)
	for i := range d.formats {
		t = t.add(" ").number(uint64(d.formats[i].PayloadType))
	}
	if len(d.formats) == 0 {
		t = t.add(" ").add(d.stub)
	}
	t = t.end()

	var packetTime, maxPacketTime time.Duration
	if d.group != nil {
		t = t.groupTransport(d.group)
		packetTime, maxPacketTime = d.group.PacketTime.Value, d.group.MaxPacketTime.Value
	} else {
		if !d.address.sameHost(session) || d.ice != nil {
			t = t.connection(st.shown(d.address))
		}
		if kilobits := st.policy.Bandwidth(d.kind); kilobits > 0 {
			t = t.add("b=AS:").number(uint64(kilobits)).end()
		}
		if d.isRTP() {
			t = t.rtcpBandwidth(st.policy)
		}
		if d.kind == mediatype.Audio {
			packetTime, maxPacketTime = st.policy.PacketTime(), st.policy.MaxPacketTime()
		}
	}
	switch t = t.mid(d).ice(d).dtls(d.dtls); {
	case d.fax != nil:
		t = t38.Append(t, *d.fax)
	case d.protocol.Has(protocol.SCTP):
		t = t.data(d, st.policy)
	default:
		t = t.formats(d.formats).feedback(d, st.policy).milliseconds("a=ptime:", packetTime).milliseconds("a=maxptime:", maxPacketTime)
		t = t.rtcp(d).crypto(d.crypto).extensions(d.extensions).source(d, sessionID).layers(d.layers)
	}
	if d.address.Port != 0 && !d.protocol.Has(protocol.SCTP) {
		t = t.add("a=").add(d.direction().String()).end()
	}
	for _, a := range d.attributes {
		if t = t.add("a=").add(a.Key); a.Value != "" {
			t = t.add(":").add(a.Value)
		}
		t = t.end()
	}
	return t
}

// writeStub adds what WebRTC needs in a section with port 0: its mid, and the
// a=rtpmap without which pion refuses the whole description.
func (st *step) writeStub(t text, d *draft) text {
	if d.mid == "" {
		return t
	}
	t = t.mid(d)
	known := d.formats
	if source := cmp.Or(st.offer, st.ours); source != nil && len(known) == 0 {
		for _, e := range entriesOf(st.policy, source, d.index) {
			if e.Fault == nil || e.Fault.Rule == rule.FMTPRequired {
				known = append(known, e.Mapping)
			}
		}
	}
	for _, m := range known {
		if strconv.Itoa(int(m.PayloadType)) == d.stub {
			m.Params = fmtp.List{}
			return t.formats([]mediatype.Mapping{m})
		}
	}
	return t
}

// formats writes an a=rtpmap for static numbers too, as RFC 3264 §6.1 recommends.
func (t text) formats(formats []mediatype.Mapping) text {
	for i := range formats {
		m := &formats[i]
		t = text(m.AppendEncoding(t.add("a=rtpmap:").number(uint64(m.PayloadType)).add(" "))).end()
		if !m.Params.IsEmpty() {
			t = t.add("a=fmtp:").number(uint64(m.PayloadType)).add(" ").add(m.Params.String()).end()
		}
	}
	return t
}

// groupTransport repeats the address and the bandwidth of a multicast stream (RFC 3264 §6.2).
func (t text) groupTransport(group *sdptext.Section) text {
	c := &group.Connection
	ttl := c.TTL
	if ttl < 0 {
		ttl = 1 // the offer lacks what RFC 8866 §5.7 requires
	}
	if c.IP.Is4() {
		t = text(c.IP.AppendTo(t.add("c=IN IP4 "))).add("/").number(uint64(ttl))
	} else {
		t = c.IP.AppendTo(t.add("c=IN IP6 "))
	}
	if c.Count > 0 {
		t = t.add("/").number(uint64(c.Count))
	}
	t = t.end()
	for line := range group.Fields('c') {
		if int(line.Number) != c.Line && isGroup(line.Value) {
			t = t.add("c=").add(line.Value) // a further layer
			if strings.HasPrefix(line.Value, "IN IP4 ") && !strings.Contains(line.Value, "/") {
				t = t.add("/").number(uint64(ttl))
			}
			t = t.end()
		}
	}
	if group.AS.Line != 0 {
		t = t.add("b=AS:").number(uint64(group.AS.BitsPerSecond / 1000)).end()
	}
	if group.TIAS.Line != 0 {
		t = t.add("b=TIAS:").number(uint64(group.TIAS.BitsPerSecond)).end()
	}
	return t.otherBandwidths(&group.Level)
}

func (t text) otherBandwidths(level *sdptext.Level) text {
	for line := range otherBandwidths(level) {
		t = t.add("b=").add(line.Value).end()
	}
	return t
}

// isGroup reports whether a c= value is a well-formed multicast address, and so safe to repeat.
func isGroup(connection string) bool {
	host, isIPv4 := strings.CutPrefix(connection, "IN IP4 ")
	host, suffix, _ := strings.Cut(strings.TrimPrefix(host, "IN IP6 "), "/")
	ip, err := netip.ParseAddr(host)
	return err == nil && ip.IsMulticast() && ip.Zone() == "" && ip.Is4() == isIPv4 && strings.Trim(suffix, "0123456789/") == ""
}
