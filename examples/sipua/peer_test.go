package main

import (
	"fmt"
	"io"
	"net"
	"net/netip"
	"testing"
	"time"

	"github.com/emiago/sipgo/sip"
	"github.com/stretchr/testify/require"
)

// A peer writes SIP by hand, for what a second agent would not do on demand.
type peer struct {
	t     *testing.T
	conn  *net.UDPConn
	phone *phone
	toTag string
}

func newPeer(t *testing.T, p *phone) *peer {
	conn, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(netip.MustParseAddrPort(p.address)))
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	return &peer{t: t, conn: conn, phone: p}
}

func (p *peer) sdp(version, payloadType int, direction string) string {
	return fmt.Sprintf("v=0\r\no=- 1 %d IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\nm=audio %d RTP/AVP %d\r\na=%s\r\n",
		version, p.conn.LocalAddr().(*net.UDPAddr).Port, payloadType, direction)
}

func (p *peer) send(method string, sequence int, body string) {
	_, err := fmt.Fprintf(p.conn, "%[1]s %[2]s SIP/2.0\r\nVia: SIP/2.0/UDP %[3]s;branch=z9hG4bK%[4]d\r\n"+
		"From: <sip:peer@%[3]s>;tag=peer\r\nTo: <%[2]s>%[5]s\r\nCall-ID: call\r\nCSeq: %[4]d %[1]s\r\n"+
		"Contact: <sip:peer@%[3]s>\r\nContent-Type: application/sdp\r\nContent-Length: %[6]d\r\n\r\n%[7]s",
		method, p.phone.uri(), p.conn.LocalAddr(), sequence, p.toTag, len(body), body)
	require.NoError(p.t, err)
}

func (p *peer) read(wanted func(sip.Message) bool) sip.Message {
	require.NoError(p.t, p.conn.SetReadDeadline(time.Now().Add(10*time.Second)))
	for {
		buffer := make([]byte, 1<<16)
		n, err := p.conn.Read(buffer)
		require.NoError(p.t, err)
		if message, err := sip.ParseMessage(buffer[:n]); err == nil && wanted(message) {
			return message
		}
	}
}

// ask sends a request, requires the status of its final response, and acknowledges that of an INVITE.
func (p *peer) ask(method string, sequence int, body string, status int) *sip.Response {
	p.t.Helper()
	p.send(method, sequence, body)
	res := p.read(func(m sip.Message) bool {
		res, ok := m.(*sip.Response)
		return ok && !res.IsProvisional() && int(res.CSeq().SeqNo) == sequence
	}).(*sip.Response)
	require.Equal(p.t, status, res.StatusCode)
	if method == "INVITE" {
		p.toTag = ";tag=" + tag(res.To().Params)
		p.send("ACK", sequence, "")
	}
	return res
}

// invited returns the agent's INVITE with that sequence number.
func (p *peer) invited(sequence uint32) *sip.Request {
	return p.read(func(m sip.Message) bool {
		req, ok := m.(*sip.Request)
		return ok && req.IsInvite() && req.CSeq().SeqNo == sequence
	}).(*sip.Request)
}

func (p *peer) reply(req *sip.Request, status int, body string) {
	_, err := io.WriteString(p.conn, sip.NewResponseFromRequest(req, status, "Reason", []byte(body)).String())
	require.NoError(p.t, err)
}

func TestGlareRefusalAndUpdate(t *testing.T) {
	const pcmu, gsm, pcma = 0, 3, 8
	agent := newPhone(t, "-codec", "PCMU", "-codec", "PCMA")
	p := newPeer(t, agent)
	require.Contains(t, string(p.ask("OPTIONS", 1, "", 200).Body()), "m=audio 0 RTP/AVP 0 8")
	p.ask("INVITE", 2, p.sdp(1, pcmu, "sendrecv"), 200)
	agent.expect("stream started: sendrecv PCMU", "call up")

	res := p.ask("INVITE", 3, p.sdp(2, gsm, "sendrecv"), 488)
	require.Regexp(t, `^305 sipua "`, res.GetHeader("Warning").Value())
	agent.expect("refusing 488")

	agent.say("hold")
	first := p.invited(1)
	p.ask("INVITE", 4, p.sdp(3, pcmu, "sendonly"), 491)
	p.reply(first, 491, "")
	retry := p.invited(2)
	require.Contains(t, string(retry.Body()), "a=sendonly")
	p.reply(retry, 200, p.sdp(4, pcmu, "recvonly"))
	agent.expect("refusing 491", "refused 491", "stream direction: sendonly PCMU")

	agent.say("resume")
	p.reply(p.invited(3), 488, "")
	agent.expect("refused 488")

	p.ask("UPDATE", 5, p.sdp(5, pcma, "sendrecv"), 200) // a 491 if the refused offer were still pending
	agent.expect("stream formats, direction: sendrecv PCMA")
	p.ask("BYE", 6, "", 200)
	agent.expect("call ended")
	p.ask("BYE", 7, "", 481)
}
