package payload

import (
	"github.com/pion/rtp"

	"github.com/sdpneg/sdpneg/fmtp"
)

// mixedLayout describes a payload of speech and SID frames that last equally long
// and differ in size, with no table of contents.
type mixedLayout struct {
	ticks   int    // of a frame
	sidSize int    // a frame of this size is a SID
	sidLast bool   // a SID ends its packet
	cite    string // the clause that defines the frames
	// next returns the size of the first frame of data, which is not empty.
	next func(data []byte) (int, error)
}

// mixedLimits is what the negotiation lets a sender use of a mixedLayout.
type mixedLimits struct {
	largest    int   // the size of the largest speech frame
	speechSize int   // the only size of a speech frame, or 0 for any
	noSpeech   error // the refusal of another size
	noSID      error // the refusal of a SID, or nil
}

func mixedCodec(layout mixedLayout, limitsOf func(Format) (mixedLimits, error)) Codec {
	return Codec{
		Kinds: []Kind{Media, SID},
		NewPacker: func(s Setup) (Packer, error) {
			limits, err := limitsOf(s.Format)
			if err != nil {
				return nil, err
			}
			if limits.largest > s.MaxPayload {
				return nil, errOverMTU(limits.largest, s.MaxPayload)
			}
			return &mixedPacker{
				mixedLayout: layout, mixedLimits: limits,
				perPacket: unitsPerPacket(s.Format, layout.ticks), maxPayload: s.MaxPayload,
			}, nil
		},
		NewUnpacker: func(s Setup) (Unpacker, error) { return &mixedUnpacker{layout, clock(s.ClockRate)}, nil },
	}
}

// annexLimits returns limits that refuse SID frames if the annex was declined.
func annexLimits(f Format, annex fmtp.Param[bool]) (limits mixedLimits, err error) {
	const cite = "RFC 7261 §3.1"
	allowed, stated, err := annex.Get(f.Params)
	if err != nil {
		return limits, refuse(ErrMalformed, cite, "%v", err)
	}
	if stated && !allowed {
		limits.noSID = refuse(ErrLimit, cite, "%s has %s=no, which forbids SID frames", f.Name, annex.Name())
	}
	return limits, nil
}

type mixedPacker struct {
	mixedLayout
	mixedLimits
	perPacket  int
	maxPayload int

	queue     []byte // less than a packet
	queued    int    // its frames
	timestamp uint32 // of the first
	marker    bool
	silent    bool // the last frame was a SID
}

// Check takes as Media whatever a payload may hold, so that a host need not look
// into what its encoder gave it.
func (p *mixedPacker) Check(f Frame) (ticks uint32, err error) {
	if len(f.Data) == 0 || f.Kind == SID && len(f.Data) != p.sidSize {
		return 0, refuse(ErrMalformed, p.cite, "%d octets are not a %v frame", len(f.Data), f.Kind)
	}
	for data := f.Data; len(data) > 0; ticks += uint32(p.ticks) {
		size, err := p.next(data)
		switch {
		case err != nil:
			return 0, err
		case size == p.sidSize && p.noSID != nil:
			return 0, p.noSID
		case size != p.sidSize && p.speechSize != 0 && size != p.speechSize:
			return 0, p.noSpeech
		}
		data = data[size:]
	}
	return ticks, nil
}

func (p *mixedPacker) Pack(out *Output, f Frame) {
	for data := f.Data; len(data) > 0; f.Timestamp += uint32(p.ticks) {
		size, _ := p.next(data)
		sid := size == p.sidSize
		talkspurt := !sid && (f.Talkspurt || p.silent)
		if talkspurt || len(p.queue)+size > p.maxPayload {
			p.Flush(out)
		}
		if p.queued == 0 {
			p.timestamp, p.marker = f.Timestamp, talkspurt
		}
		p.queue = append(p.queue, data[:size]...)
		if p.queued++; p.queued == p.perPacket || sid && p.sidLast {
			p.Flush(out)
		}
		data, p.silent, f.Talkspurt = data[size:], sid, false
	}
}

func (p *mixedPacker) Flush(out *Output) {
	if p.queued > 0 {
		copy(out.Add(p.timestamp, p.marker, len(p.queue)), p.queue)
		p.queue, p.queued = p.queue[:0], 0
	}
}

type mixedUnpacker struct {
	mixedLayout
	clock clock
}

func (u *mixedUnpacker) Unpack(dst []Frame, p *rtp.Packet) ([]Frame, error) {
	frames := dst
	frame := Frame{Duration: u.clock.duration(int64(u.ticks)), Timestamp: p.Timestamp, PayloadType: p.PayloadType}
	talkspurt := p.Marker
	for data := p.Payload; len(data) > 0; frame.Timestamp += uint32(u.ticks) {
		size, err := u.next(data)
		if err != nil {
			return dst, err
		}
		frame.Kind, frame.Talkspurt = Media, talkspurt
		if size == u.sidSize {
			frame.Kind, frame.Talkspurt = SID, false
		}
		frame.Data, data = data[:size:size], data[size:]
		frames = append(frames, frame)
		talkspurt = frame.Kind == SID
	}
	return frames, nil
}
