package payload

import (
	"bytes"
	"cmp"
	"slices"
	"time"

	"github.com/pion/rtp"
)

// payloaderPacketTime is long enough that the MTU ends a payload first.
const payloaderPacketTime = 10 * time.Second

// Payloader is an [rtp.Payloader] for a format that keeps no state between
// packets. It is not safe for concurrent use.
//
// pion's packetizer sets the marker in every call, and gives all payloads of a
// call the same timestamp. So pass it one packet's worth at a time, and clear the
// marker except at the start of a talkspurt. A [Packetizer] does both by itself.
type Payloader struct {
	setup  Setup // with the negotiated MaxPayload
	packer Packer
	room   int // the MaxPayload that packer was built for
	out    Output
	err    error
}

var _ rtp.Payloader = (*Payloader)(nil)

// NewPayloader returns a payloader for one format of flow. A companion, or a format
// that can repeat, interleave or split frames, gives [ErrNoPacketizer].
func NewPayloader(flow Flow, payloadType uint8) (*Payloader, error) {
	f, err := flow.format(payloadType)
	if err != nil {
		return nil, err
	}
	flow.Formats = slices.Clone(flow.Formats)
	f.PacketTime = cmp.Or(f.MaxPacketTime, payloaderPacketTime) // the caller chooses how much goes in a packet
	setup := Setup{Format: f.withDefaults(), Flow: flow}
	codec := flow.Codecs.codec(f.Name)
	if f.IsCompanion() || !(&sender{kinds: codec.Kinds}).takes(Media) {
		return nil, errNoPayloader(f, "accompanies another format")
	}
	packer, err := setup.NewPacker()
	if err != nil {
		return nil, err
	}
	var unpacker Unpacker
	if codec.NewUnpacker != nil {
		if unpacker, err = setup.NewUnpacker(); err != nil {
			return nil, err
		}
	}
	if why := stateBetweenPackets(packer, unpacker); why != "" {
		return nil, errNoPayloader(f, why)
	}
	return &Payloader{setup: setup, packer: packer, room: setup.MaxPayload}, nil
}

// stateBetweenPackets says what ties the packets of a format together, or "".
func stateBetweenPackets(packer Packer, unpacker Unpacker) string {
	if _, ok := packer.(RedundantPacker); ok {
		return "can repeat frames in later packets"
	}
	switch unpacker.(type) {
	case SpreadUnpacker:
		return "can spread frames over packets"
	case Assembler:
		return "can split a frame over packets"
	}
	return ""
}

func errNoPayloader(f Format, why string) error {
	return refuse(ErrNoPacketizer, "", "%q %s, so it needs a Packetizer instead of an rtp.Payloader", f.Name, why)
}

// Payload packs data, the Data of a [Media] frame, into a payload that the caller
// owns. What exceeds mtu, the format's MaxPayload or its MaxPacketTime is cut into
// several, where the format allows. If data is refused, the result is nil and
// [Payloader.Err] says why.
func (p *Payloader) Payload(mtu uint16, data []byte) [][]byte {
	if p.err = p.fit(int(mtu)); p.err != nil {
		return nil
	}
	frame := Frame{Data: data}
	if _, p.err = p.packer.Check(frame); p.err != nil {
		return nil
	}
	p.packer.Pack(&p.out, frame)
	p.packer.Flush(&p.out)
	packets := p.out.Take()
	payloads := make([][]byte, len(packets))
	for i, packet := range packets {
		payloads[i] = bytes.Clone(packet.Payload)
	}
	return payloads
}

// fit makes sure that the packer writes at most mtu octets.
func (p *Payloader) fit(mtu int) error {
	if p.packer == nil {
		return errZeroValue("Payloader", "NewPayloader")
	}
	setup := p.setup
	setup.MaxPayload = min(mtu, setup.MaxPayload)
	switch setup.MaxPayload {
	case p.room:
		return nil
	case 0:
		return refuse(ErrLimit, "", "the MTU leaves no room for a payload")
	}
	packer, err := setup.NewPacker()
	if err != nil {
		return err
	}
	p.packer, p.room = packer, setup.MaxPayload
	return nil
}

// Err returns why the last call of Payload refused its data, or nil.
func (p *Payloader) Err() error { return p.err }
