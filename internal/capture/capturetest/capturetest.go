// Package capturetest builds pcap and pcapng files for tests. It writes every
// header itself, so it shares no code with what reads them. Checksums are 0.
package capturetest

import (
	"encoding/binary"
	"net/netip"
	"time"
)

// A File is a capture of Ethernet frames under construction.
type File struct {
	Now  time.Time // of the next frame; each frame advances it by 1 ms
	Snap int       // if not 0, frames are cut to this length

	ng   bool
	data []byte
}

var le = binary.LittleEndian

// New starts a pcap file.
func New() *File { return NewLink(1) }

// NewLink starts a pcap file of the given link type, to be filled with Frame.
func NewLink(linkType uint32) *File {
	return &File{Now: time.Unix(1700000000, 0), data: words(nil, 0xa1b2c3d4, 4<<16|2, 0, 0, 1<<18, linkType)}
}

// NewNG starts a pcapng file.
func NewNG() *File {
	section := words(nil, 0x0a0d0d0a, 28, 0x1a2b3c4d, 1, 0xffffffff, 0xffffffff, 28)
	return &File{Now: time.Unix(1700000000, 0), ng: true, data: words(section, 1, 20, 1, 0, 20)}
}

func words(b []byte, values ...uint32) []byte {
	for _, v := range values {
		b = le.AppendUint32(b, v)
	}
	return b
}

// Bytes returns the file so far.
func (f *File) Bytes() []byte { return f.data }

// Drain returns what was added since the last Drain and forgets it, so that a
// large file can be streamed.
func (f *File) Drain() []byte {
	data := f.data
	f.data = nil
	return data
}

// Wait leaves a pause before the next frame.
func (f *File) Wait(d time.Duration) { f.Now = f.Now.Add(d) }

// Frame adds a link-layer frame.
func (f *File) Frame(frame []byte) {
	length := uint32(len(frame))
	if f.Snap > 0 {
		frame = frame[:min(len(frame), f.Snap)]
	}
	held := uint32(len(frame))
	if f.ng {
		pad, micros := -held&3, uint64(f.Now.UnixMicro())
		f.data = words(f.data, 6, 32+held+pad, 0, uint32(micros>>32), uint32(micros), held, length)
		f.data = words(append(append(f.data, frame...), make([]byte, pad)...), 32+held+pad)
	} else {
		f.data = append(words(f.data, uint32(f.Now.Unix()), uint32(f.Now.Nanosecond()/1000), held, length), frame...)
	}
	f.Wait(time.Millisecond)
}

// UDP adds a datagram between addresses such as "192.0.2.1:5060" or
// "[2001:db8::1]:5060". It panics on any other address.
func (f *File) UDP(from, to string, payload []byte) { f.Frame(Ethernet(UDP(from, to, payload))) }

// A Flow is one direction of a TCP connection.
type Flow struct {
	Seq uint32 // of the next segment; change it to lose, repeat or reorder data

	file     *File
	from, to string
}

// TCP adds the opening of a connection, and returns its two directions.
func (f *File) TCP(client, server string) (up, down *Flow) {
	up, down = f.Flow(client, server), f.Flow(server, client)
	up.Control(SYN)
	down.Control(SYN | ACK)
	return up, down
}

// Flow returns one direction of a connection that opened before the capture.
func (f *File) Flow(from, to string) *Flow { return &Flow{Seq: 1000, file: f, from: from, to: to} }

// Send adds one segment.
func (w *Flow) Send(data []byte) {
	w.file.Frame(Ethernet(TCP(w.from, w.to, w.Seq, 0, ACK, data)))
	w.Seq += uint32(len(data))
}

// Control adds a SYN, FIN or RST segment.
func (w *Flow) Control(flags byte) {
	w.file.Frame(Ethernet(TCP(w.from, w.to, w.Seq, 0, flags, nil)))
	w.Seq++
}

// TCP flags.
const (
	FIN = 1
	SYN = 2
	RST = 4
	ACK = 16
)

var be = binary.BigEndian

// Ethernet puts an IP packet in a frame.
func Ethernet(ip []byte) []byte {
	frame := []byte{2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1, 0x08, 0}
	if ip[0]>>4 == 6 {
		be.PutUint16(frame[12:], 0x86dd)
	}
	return append(frame, ip...)
}

// IP returns an IPv4 or IPv6 packet.
func IP(from, to netip.Addr, protocol byte, payload []byte) []byte {
	var h []byte
	if from.Is4() {
		h = append(be.AppendUint16([]byte{0x45, 0}, uint16(20+len(payload))), 0, 0, 0, 0, 64, protocol, 0, 0)
	} else {
		h = append(be.AppendUint16([]byte{0x60, 0, 0, 0}, uint16(len(payload))), protocol, 64)
	}
	return append(append(append(h, from.AsSlice()...), to.AsSlice()...), payload...)
}

// UDP returns an IP packet that holds a datagram.
func UDP(from, to string, payload []byte) []byte {
	return transport(from, to, 17, append(be.AppendUint16(nil, uint16(8+len(payload))), 0, 0), payload)
}

// TCP returns an IP packet that holds a segment.
func TCP(from, to string, seq, ack uint32, flags byte, payload []byte) []byte {
	header := be.AppendUint32(be.AppendUint32(nil, seq), ack)
	return transport(from, to, 6, append(header, 5<<4, flags, 0xff, 0xff, 0, 0, 0, 0), payload)
}

func transport(from, to string, protocol byte, header, payload []byte) []byte {
	src, dst := netip.MustParseAddrPort(from), netip.MustParseAddrPort(to)
	ports := be.AppendUint16(be.AppendUint16(nil, src.Port()), dst.Port())
	return IP(src.Addr(), dst.Addr(), protocol, append(append(ports, header...), payload...))
}

// Fragments splits a packet made by IP, UDP or TCP into pieces that carry size
// octets, a multiple of 8.
func Fragments(ip []byte, id uint16, size int) [][]byte {
	header := 20
	if ip[0]>>4 == 6 {
		header = 40
	}
	var pieces [][]byte
	for at, body := 0, ip[header:]; at < len(body); at += size {
		part, more := body[at:min(at+size, len(body))], uint16(0)
		if at+size < len(body) {
			more = 1
		}
		h := append([]byte(nil), ip[:header]...)
		if header == 20 {
			be.PutUint16(h[2:], uint16(20+len(part)))
			be.PutUint32(h[4:], uint32(id)<<16|uint32(more<<13)|uint32(at/8))
		} else {
			be.PutUint16(h[4:], uint16(8+len(part)))
			h = be.AppendUint32(be.AppendUint16(append(h, h[6], 0), uint16(at)|more), uint32(id))
			h[6] = 44
		}
		pieces = append(pieces, append(h, part...))
	}
	return pieces
}

// WebSocket returns a frame whose first octet is head: 0x81 for a whole text
// message (RFC 6455 §5.2).
func WebSocket(head byte, masked bool, payload []byte) []byte {
	frame := []byte{head, byte(len(payload))}
	if len(payload) > 0xffff {
		frame = be.AppendUint64([]byte{head, 127}, uint64(len(payload)))
	} else if len(payload) > 125 {
		frame = be.AppendUint16([]byte{head, 126}, uint16(len(payload)))
	}
	if !masked {
		return append(frame, payload...)
	}
	key := []byte{0x37, 0xfa, 0x21, 0x3d}
	frame[1] |= 0x80
	frame = append(frame, key...)
	for i, c := range payload {
		frame = append(frame, c^key[i%4])
	}
	return frame
}
