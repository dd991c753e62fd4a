package payload

import (
	"time"

	"github.com/pion/rtp"

	"github.com/sdpneg/sdpneg/fmtp"
)

// The table of contents of RFC 5404 §5.2 to §5.4.
const (
	g719Ticks     = 960  // of a frame
	g719Follows   = 0x80 // the F bit
	g719MaxStride = 16   // a displacement has 4 bits
)

// g719Sizes gives the octets of one channel's frame for each value of L. Past
// NO_DATA, 0 marks a reserved value (RFC 5404 §5.2.1).
var g719Sizes = [32]int{
	8: 80, 90, 100, 110, 120, 130, 140, 150, 160, 170, 180, 190, 200, 210, 220,
	23: 240, 260, 280, 300, 320,
}

// g719Codec serves G.719 (RFC 5404). A Frame is a frame-block: the frames of all
// channels, of one size, in the order of RFC 3551 §4.1.
func g719Codec() Codec {
	return Codec{
		Kinds:     []Kind{Media, NoData},
		NewPacker: newG719Packer,
		NewUnpacker: func(s Setup) (Unpacker, error) {
			layout, err := g719LayoutOf(s.Format)
			if err != nil {
				return nil, err
			}
			maxRed, err := maxRedOf(s.Format, "RFC 5404 §7.1")
			return &g719Unpacker{layout, maxRed}, err
		},
	}
}

// g719Layout is what a payload type fixes about its payloads.
type g719Layout struct {
	channels int
	slots    int // the interleaving parameter; 0 in basic mode
}

func g719LayoutOf(f Format) (g719Layout, error) {
	slots, _, err := fmtp.Interleaving.Get(f.Params)
	if err != nil {
		return g719Layout{}, refuse(ErrMalformed, "RFC 5404 §7.1", "%v", err)
	}
	return g719Layout{channels: f.Channels, slots: slots}, nil
}

// entrySize returns the octets of an entry for count frame-blocks.
func (l g719Layout) entrySize(count int) int {
	if l.slots == 0 {
		return 2
	}
	return 2 + (count+1)/2
}

type g719Unpacker struct {
	g719Layout
	maxRed time.Duration
}

func (u *g719Unpacker) Spread() Spread { return Spread{Slots: u.slots, Redundancy: u.maxRed} }

func (u *g719Unpacker) Unpack(dst []Frame, p *rtp.Packet) ([]Frame, error) {
	toc, data, err := u.split(p.Payload)
	if err != nil {
		return dst, err
	}
	first := len(dst)
	frame := Frame{Duration: frameTime, Timestamp: p.Timestamp, PayloadType: p.PayloadType, Talkspurt: p.Marker}
	for ; len(toc) > 0; toc = toc[u.entrySize(int(toc[1])):] {
		size := g719Sizes[toc[0]>>2&0x1f] * u.channels
		frame.Kind = Media
		if size == 0 {
			frame.Kind = NoData
		}
		for i := range int(toc[1]) {
			if len(dst) > first { // the first displacement means nothing (RFC 5404 §5.4)
				frame.Timestamp += (1 + u.displacement(toc, i)) * g719Ticks
				frame.Talkspurt = false
			}
			frame.Data, data = data[:size:size], data[size:]
			dst = append(dst, frame)
		}
	}
	return dst, nil
}

// displacement returns the frames left out before frame-block i of an entry.
func (u *g719Unpacker) displacement(entry []byte, i int) uint32 {
	if u.slots == 0 {
		return 0
	}
	return uint32(entry[2+i/2]>>(4-i%2*4)) & 0xf
}

// split parts the table of contents from the audio data, and checks that they agree.
func (u *g719Unpacker) split(payload []byte) (toc, data []byte, err error) {
	frames, octets := 0, 0
	data = payload
	for more := true; more; {
		if len(data) < 2 || len(data) < u.entrySize(int(data[1])) {
			return nil, nil, refuse(ErrMalformed, "RFC 5404 §5.2", "a G.719 payload of %d octets ends inside its table of contents", len(payload))
		}
		length, count := data[0]>>2&0x1f, int(data[1])
		if length != 0 && g719Sizes[length] == 0 {
			return nil, nil, refuse(ErrMalformed, "RFC 5404 §5.2.1", "G.719 frame length L=%d is reserved", length)
		}
		frames += count
		octets += count * g719Sizes[length] * u.channels
		more = data[0]&g719Follows != 0
		data = data[u.entrySize(count):]
	}
	if octets != len(data) {
		return nil, nil, refuse(ErrMalformed, "RFC 5404 §5.6.3", "the G.719 table of contents lists %d octets of audio, and %d follow", octets, len(data))
	}
	if frames > maxPacketFrames {
		return nil, nil, errTooManyFrames()
	}
	return payload[:len(payload)-len(data)], data, nil
}

// write adds the packet that holds frames, with an entry for each run of one size.
func (l g719Layout) write(out *Output, frames []*Frame) {
	tocSize, dataSize := 0, 0
	for rest := frames; len(rest) > 0; {
		run := sameSizeRun(rest)
		tocSize += l.entrySize(run)
		dataSize += run * len(rest[0].Data)
		rest = rest[run:]
	}
	payload := out.Add(frames[0].Timestamp, frames[0].Talkspurt, tocSize+dataSize)
	toc, data := payload[:tocSize], payload[tocSize:]
	clear(toc)
	next := frames[0].Timestamp
	for len(frames) > 0 {
		run := sameSizeRun(frames)
		toc[0], toc[1] = g719Length(len(frames[0].Data)/l.channels)<<2, byte(run)
		if run < len(frames) {
			toc[0] |= g719Follows
		}
		for i, f := range frames[:run] {
			if l.slots > 0 {
				toc[2+i/2] |= byte((f.Timestamp-next)/g719Ticks) << (4 - i%2*4)
			}
			next = f.Timestamp + g719Ticks
			data = data[copy(data, f.Data):]
		}
		toc, frames = toc[l.entrySize(run):], frames[run:]
	}
}

func sameSizeRun(frames []*Frame) int {
	n := 1
	for n < len(frames) && len(frames[n].Data) == len(frames[0].Data) {
		n++
	}
	return n
}

// g719Length returns L for a frame of size octets, or 0 if G.719 has no such frame.
func g719Length(size int) byte {
	length := 8 + (size-80)/10
	if size >= 240 {
		length = 23 + (size-240)/20
	}
	if length < 8 || length > 27 || g719Sizes[length] != size {
		return 0
	}
	return byte(length)
}
