package payload

import (
	"encoding/binary"
	"time"
)

// mpaHeaderSize is that of the header with the fragment offset (RFC 2250 §3.5).
const mpaHeaderSize = 4

// mpaCodec serves MPEG audio. A payload is whole frames, or a fragment of one (RFC 2250 §3.2).
func mpaCodec() Codec {
	return Codec{
		NewPacker: func(s Setup) (Packer, error) {
			if least := mpaHeaderSize + mpaFrameHeaderSize; s.MaxPayload < least {
				return nil, errOverMTU(least, s.MaxPayload)
			}
			return &mpaPacker{
				room: s.MaxPayload - mpaHeaderSize, maxPacketTime: s.MaxPacketTime,
				packetParts: mpaClock.ticks(s.PacketTime) * mpaParts,
			}, nil
		},
		NewUnpacker: func(Setup) (Unpacker, error) { return new(mpaUnpacker), nil },
	}
}

type mpaPacker struct {
	room          int // for frames in a payload
	packetParts   int64
	maxPacketTime time.Duration
	carry         mpaCarry

	// The open packet.
	queue     []byte
	frames    int
	parts     int64
	timestamp uint32
	marker    bool
}

func (p *mpaPacker) Check(f Frame) (uint32, error) {
	frame, err := parseMPAFrame(f.Data)
	if err != nil {
		return 0, err
	}
	if frame.size != len(f.Data) {
		return 0, refuse(ErrMalformed, "RFC 2250 §3.2", "an MPEG audio frame has %d octets, and its header says %d", len(f.Data), frame.size)
	}
	if length := mpaClock.duration(int64(frame.parts)) / mpaParts; p.maxPacketTime > 0 && length > p.maxPacketTime {
		return 0, refuse(ErrLimit, "RFC 8866 §6.5", "an MPEG audio frame lasts %v, and maxptime is %v", length, p.maxPacketTime)
	}
	ticks, _ := p.carry.add(frame)
	return ticks, nil
}

func (p *mpaPacker) Pack(out *Output, f Frame) {
	frame, _ := parseMPAFrame(f.Data)
	_, p.carry = p.carry.add(frame)
	if !p.takes(frame) {
		p.Flush(out)
	}
	if p.frames == 0 {
		p.timestamp, p.marker = f.Timestamp, f.Talkspurt
	}
	p.queue = append(p.queue, f.Data...)
	p.frames++
	p.parts += int64(frame.parts)
	if !p.takes(frame) { // the next is likely to be the same, so do not wait for it
		p.Flush(out)
	}
}

func (p *mpaPacker) takes(f mpaFrame) bool {
	return len(p.queue)+f.size <= p.room && p.parts+int64(f.parts) <= p.packetParts && p.frames < maxPacketFrames
}

// Flush needs several packets only for a single frame. They share its timestamp (RFC 2250 §3.3).
func (p *mpaPacker) Flush(out *Output) {
	for offset := 0; offset < len(p.queue); offset += p.room {
		payload := out.Add(p.timestamp, p.marker && offset == 0, mpaHeaderSize+min(p.room, len(p.queue)-offset))
		binary.BigEndian.PutUint32(payload, uint32(offset))
		copy(payload[mpaHeaderSize:], p.queue[offset:])
	}
	p.queue, p.frames, p.parts = p.queue[:0], 0, 0
}
