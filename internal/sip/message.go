// Package sip reads as much of SIP and RTSP messages as it takes to find their
// SDP and to pair offers with answers.
package sip

// A Message is one request or response.
type Message struct {
	RTSP   bool
	Method string // of a request, in upper case; empty in a response
	Status int    // of a response; 0 in a request

	CallID         string // the Session header in RTSP
	From, To       string // the URIs, for people to read
	FromTag, ToTag string
	CSeq           uint32
	CSeqMethod     string // in upper case; empty in RTSP
	Branch         string // of the top Via
	Vias           int    // how many hops a request has taken, counting its sender

	RSeq uint32 // not 0 in a reliable provisional response (RFC 3262)
	RAck uint32 // the response number that a PRACK acknowledges

	Bodies []Body // every application/sdp part, in order
	Cut    bool   // the message ends before its Content-Length does
	Excess bool   // the description runs on past Content-Length, and was read whole
}

// A Body is one session description in a message.
type Body struct {
	Data        []byte // points into the message, unless it had to be decoded
	Line        int    // of its first line within the message, from 1
	Disposition string // in lower case, such as early-session; empty for session
}
