package payload

import (
	"bytes"
)

type amrPacker struct {
	amrLayout
	bundle  bundler
	control amrModeControl
	empty   []byte // a frame-block of NO_DATA
	request ModeRequest
	toGroup bool // CMR stays 15 (§4.3.1)
	silent  bool // the next speech starts a talkspurt
}

func (v *amrVariant) newPacker(s Setup) (Packer, error) {
	layout, err := v.layoutOf(s.Format)
	if err != nil {
		return nil, err
	}
	p := &amrPacker{
		amrLayout: layout, request: ModeRequest{Mode: AnyMode}, toGroup: s.Flow.Multicast,
		empty: bytes.Repeat([]byte{amrNoDataHeader}, layout.channels),
	}
	// The bundler counts stored octets. They hold the table of contents but not
	// the CMR, and are more than the bit rate of a mode, which is checked here.
	bundled := s.Format
	bundled.MaxPayload, bundled.MaxBitrate = s.MaxPayload-1, 0
	if p.bundle, err = newBundler(bundled, v.cite, 0, p.write); err != nil {
		return nil, err
	}
	if p.control, err = newAMRModeControl(layout, s.Format); err != nil {
		return nil, err
	}
	return p, p.SetRedundancy(0)
}

func (p *amrPacker) SetRedundancy(copies int) error {
	// The modes are checked against the MTU one by one.
	if err := p.bundle.checkRedundancy(copies, 0); err != nil {
		return err
	}
	if err := p.control.fit(copies); err != nil {
		return err
	}
	p.bundle.copies = copies
	return nil
}

func (p *amrPacker) Check(f Frame) (uint32, error) {
	if r := f.ModeRequest; r.Valid && !p.toGroup && !p.canRequest(r.Mode) {
		return 0, refuse(ErrLimit, "RFC 4867 §4.3.1", "a request for mode %d, and the mode-set is %v", r.Mode, p.modes.list())
	}
	if f.Kind == NoData {
		return checkEmpty(f, p.ticks, "RFC 4867 §4.3.2")
	}
	rest := f.Data
	for channel := range p.channels {
		if len(rest) == 0 {
			return 0, p.errBlockSize(f)
		}
		frameType := amrFrameType(rest[0])
		if p.bits[frameType] < 0 {
			return 0, p.errFrameType(frameType)
		}
		size := p.storedSize(frameType)
		if len(rest) < size {
			return 0, refuse(ErrMalformed, "RFC 4867 §5.3", "%s frame type %d has %d octets with its header, not %d", p.name, frameType, size, len(rest))
		}
		if err := p.control.check(channel, frameType, f.Gap > 0 || f.Talkspurt); err != nil {
			return 0, err
		}
		rest = rest[size:]
	}
	if len(rest) > 0 {
		return 0, p.errBlockSize(f)
	}
	if f.Kind == SID && p.kindOf(f.Data) != SID {
		return 0, refuse(ErrMalformed, "RFC 4867 §5.3", "the header of an %s SID frame says %v", p.name, p.kindOf(f.Data))
	}
	return p.ticks, nil
}

func (p *amrPacker) errBlockSize(f Frame) error {
	return refuse(ErrMalformed, "RFC 4867 §5.3", "%d octets are not one stored %s frame for each of %d channels", len(f.Data), p.name, p.channels)
}

func (p *amrPacker) Pack(out *Output, f Frame) {
	long := lastsSeveralFrames(f)
	if f.Kind == NoData {
		f.Data = p.empty
	}
	// The headers decide, so that an encoder's output needs no Kind.
	f.Kind = p.kindOf(f.Data)
	p.silent = p.silent || f.Talkspurt || f.Kind == SID
	if f.Talkspurt = p.silent && f.Kind == Media; f.Talkspurt {
		p.silent = false
		p.bundle.Flush(out) // the marker speaks for the first frame-block only (§4.1)
	}
	if f.ModeRequest.Valid && !p.toGroup {
		p.request = f.ModeRequest
	}
	f.ModeRequest = p.request
	p.control.note(f.Data)
	p.bundle.Pack(out, f)
	if long {
		p.Flush(out)
	}
}

func (p *amrPacker) Flush(out *Output) {
	p.bundle.Flush(out)
	p.control.forget()
}

// write lays out one payload (§4.3.4, §4.4.4).
func (p *amrPacker) write(out *Output, blocks []*Frame) {
	request := blocks[len(blocks)-1].ModeRequest.Mode
	for blocks[len(blocks)-1].Kind == NoData { // not sent at the end or alone (§4.3.2)
		if blocks = blocks[:len(blocks)-1]; len(blocks) == 0 {
			return
		}
	}
	entry := p.headerBits
	contentsEnd := entry + len(blocks)*p.channels*p.entryBits
	payload := out.Add(blocks[0].Timestamp, blocks[0].Talkspurt, (contentsEnd+p.speechBits(blocks)+7)/8)
	clear(payload)
	payload[0] = request << 4
	at := contentsEnd
	for _, block := range blocks {
		for rest := block.Data; len(rest) > 0; {
			header, frameType := rest[0]&amrHeaderMask, amrFrameType(rest[0])
			if entry+p.entryBits < contentsEnd {
				header |= amrFollows
			}
			amrPutOctet(payload, entry, header)
			size := p.storedSize(frameType)
			for i, octet := range rest[1:size] {
				amrPutOctet(payload, at+8*i, amrKeep(octet, p.bits[frameType]-8*i))
			}
			entry, at, rest = entry+p.entryBits, at+p.wireBits(frameType), rest[size:]
		}
	}
}

func (p *amrPacker) speechBits(blocks []*Frame) (bits int) {
	for _, block := range blocks {
		for rest := block.Data; len(rest) > 0; {
			frameType := amrFrameType(rest[0])
			bits, rest = bits+p.wireBits(frameType), rest[p.storedSize(frameType):]
		}
	}
	return bits
}
