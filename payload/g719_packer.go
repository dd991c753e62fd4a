package payload

import (
	"slices"

	"github.com/sdpneg/sdpneg/fmtp"
)

const (
	g719MinRate = 32000
	g719MaxRate = 128000
)

// g719Packer interleaves when the format does, and bundles consecutive frames in
// basic mode or with redundancy.
type g719Packer struct {
	g719Layout
	bundle  bundler
	pattern interleaver
	cbr     int // 0 when the rate is free
	maxSpan int // the frame times that int-delay lets a packet span
}

func newG719Packer(s Setup) (Packer, error) {
	layout, err := g719LayoutOf(s.Format)
	if err != nil {
		return nil, err
	}
	p := &g719Packer{g719Layout: layout}
	if p.bundle, err = newBundler(s.Format, "RFC 5404 §7.1", layout.entrySize(1), layout.write); err != nil {
		return nil, err
	}
	if p.cbr, _, err = fmtp.G719CBR.Get(s.Params); err != nil {
		return nil, refuse(ErrMalformed, "RFC 5404 §7.1", "%v", err)
	}
	if layout.slots == 0 {
		return p, nil
	}
	if p.maxSpan, err = g719MaxSpan(s); err != nil {
		return nil, err
	}
	// A pattern cannot close a packet early, so it must fit the MTU at any rate.
	_, largest := p.sizeRange()
	perPacket := min(p.bundle.perPacket, max(s.MaxPayload/(largest+layout.entrySize(1)), 1))
	p.pattern.write = layout.write
	p.pattern.fit(perPacket, layout.slots, p.maxSpan, g719MaxStride)
	p.bundle.perPacket = p.pattern.perPacket
	return p, nil
}

// g719MaxSpan returns the int-delay of our SSRC in frames, or more than any packet spans.
func g719MaxSpan(s Setup) (int, error) {
	delays, _, err := fmtp.G719IntDelay.Get(s.Params)
	if err != nil {
		return 0, refuse(ErrMalformed, "RFC 5404 §7.1", "%v", err)
	}
	for _, d := range delays {
		if d.SSRC == s.Flow.SSRC {
			return int(d.Milliseconds) * framesPerSecond / 1000, nil
		}
	}
	return maxPacketFrames * g719MaxStride, nil
}

// sizeRange bounds the octets of the frame-blocks that may be sent.
func (p *g719Packer) sizeRange() (smallest, largest int) {
	f := &p.bundle.format
	low, high := g719MinRate, g719MaxRate
	switch {
	case p.cbr > 0:
		low, high = p.cbr, p.cbr
	case len(f.Bitrates) > 0:
		low, high = slices.Min(f.Bitrates), slices.Max(f.Bitrates)
	}
	if f.MaxBitrate > 0 {
		high = min(high, f.MaxBitrate/p.channels)
	}
	return low / bitratePerOctet * p.channels, high / bitratePerOctet * p.channels
}

func (p *g719Packer) Check(f Frame) (uint32, error) {
	if f.Kind == NoData {
		return checkEmpty(f, g719Ticks, "RFC 5404 §5.2.1")
	}
	size := len(f.Data) / p.channels
	rate, allowed := size*bitratePerOctet, p.bundle.format.Bitrates
	switch {
	case size*p.channels != len(f.Data) || g719Length(size) == 0:
		return 0, refuse(ErrMalformed, "RFC 5404 §5.2.1",
			"%d octets are not %d G.719 frames of 80 to 220 octets in steps of 10, or 240 to 320 in steps of 20", len(f.Data), p.channels)
	case p.cbr > 0 && rate != p.cbr:
		return 0, refuse(ErrLimit, "RFC 5404 §7.1", "a frame at %d bit/s, and CBR is %d", rate, p.cbr)
	case allowed != nil && !slices.Contains(allowed, rate):
		return 0, refuse(ErrLimit, "RFC 5404 §7.2.1", "a frame at %d bit/s, and the rates allowed are %v", rate, allowed)
	}
	if err := p.bundle.checkBitrate(p.bundle.copies, len(f.Data)); err != nil {
		return 0, err
	}
	return g719Ticks, p.bundle.checkMTU(p.bundle.copies, len(f.Data))
}

func (p *g719Packer) Pack(out *Output, f Frame) {
	if p.slots > 0 && p.bundle.copies == 0 {
		p.bundle.Flush(out)
		p.pattern.Pack(out, f)
	} else {
		p.pattern.Flush(out)
		p.bundle.Pack(out, f)
	}
	if lastsSeveralFrames(f) {
		p.Flush(out)
	}
}

func (p *g719Packer) Flush(out *Output) {
	p.bundle.Flush(out)
	p.pattern.Flush(out)
}

func (p *g719Packer) SetRedundancy(copies int) error {
	smallest, _ := p.sizeRange()
	if err := p.bundle.checkRedundancy(copies, smallest); err != nil {
		return err
	}
	switch frames := (copies + 1) * p.bundle.perPacket; {
	case copies > 0 && p.cbr > 0 && p.bundle.format.MaxBitrate == 0:
		return refuse(ErrLimit, "RFC 5404 §7.1", "redundancy under CBR needs a b= line that makes room for it")
	case p.slots > 0 && frames > min(p.slots, p.maxSpan+1):
		return refuse(ErrLimit, "RFC 5404 §7.1", "a packet would hold %d frames with its copies, and interleaving and int-delay allow %d",
			frames, min(p.slots, p.maxSpan+1))
	}
	p.bundle.copies = copies
	return nil
}
