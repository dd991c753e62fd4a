// Package capture streams the UDP datagrams, and the SIP and RTSP messages in
// TCP and WebSocket, of a pcap or pcapng file.
package capture

import (
	"net/netip"
	"time"
)

// A Packet is one UDP datagram, or one message from a byte stream: a SIP or RTSP
// message, any WebSocket message, or an HTTP body of SDP or JSON. It is
// valid only during the call that it is given to.
type Packet struct {
	Number   int // of the frame that completed it, from 1, as Wireshark counts
	Time     time.Time
	From, To netip.AddrPort
	Payload  []byte
	Stream   bool // it came over TCP or WebSocket
	Cut      bool // the capture holds only the start of it
}

// Stats says what a capture held, to explain one without SDP.
type Stats struct {
	Frames     int
	Cut        int // frames longer than the snapshot length
	Unreadable int // frames of a link type or protocol that could not be decoded
	TLS        int // TCP connections that carry TLS
	ESP        int // IPsec packets
	Abandoned  int // fragments and stream data that never became whole
}
