package payload

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/sdpneg/sdpneg/mediatype"
)

// Codec is a media type with the code that packs and unpacks it. Without the
// constructors, the type can be negotiated and relayed only.
type Codec struct {
	// Type is the media type and its offer/answer rules.
	Type mediatype.Type
	// Kinds lists the frames that the Packer takes; nil is Media alone. A frame that
	// the format in use does not take goes to a companion format that does.
	Kinds []Kind
	// NewPacker builds the sending half for one negotiated format.
	NewPacker func(Setup) (Packer, error)
	// NewUnpacker builds the receiving half for one negotiated format.
	NewUnpacker func(Setup) (Unpacker, error)
}

// Codecs is an immutable set of codecs, safe to share. Start from [Builtin],
// which a nil *Codecs also stands for. The zero value has no codecs and takes none.
type Codecs struct {
	types  *mediatype.Set
	byName map[string]Codec // in upper case
}

// builtinCodecs lists the formats of this package by the name of their media type.
func builtinCodecs() map[string]Codec {
	return map[string]Codec{
		"G719":      g719Codec(),
		"G7221":     g7221Codec(),
		"GSM-HR-08": gsmHRCodec(),
		"PCMA":      linearCodec(1),
		"PCMU":      linearCodec(1),

		"CN":      comfortNoiseCodec(),
		"DVI4":    dvi4Codec(),
		"G722":    linearCodec(1),
		"G723":    g723Codec(),
		"G728":    g728Codec(),
		"G729":    g729Codec(10),
		"G729D":   g729Codec(8),
		"G729E":   g729Codec(15),
		"GSM":     gsmCodec(),
		"GSM-EFR": gsmEFRCodec(),
		"L8":      linearCodec(1),
		"L16":     linearCodec(2),
		"LPC":     lpcCodec(),
		"MP2T":    mp2tCodec(),
		"MPA":     mpaCodec(),
		"QCELP":   qcelpCodec(),
		"RED":     redCodec(),
		"VDVI":    vdviCodec(),

		"G726-16":      g726Codec(2),
		"G726-24":      g726Codec(3),
		"G726-32":      g726Codec(4),
		"G726-40":      g726Codec(5),
		"AAL2-G726-16": g726Codec(2),
		"AAL2-G726-24": g726Codec(3),
		"AAL2-G726-32": g726Codec(4),
		"AAL2-G726-40": g726Codec(5),

		"AMR":             amrCodec(),
		"AMR-WB":          amrWBCodec(),
		"ILBC":            ilbcCodec(),
		"OPUS":            opusCodec(),
		"TELEPHONE-EVENT": eventCodec(),

		"AV1":  av1Codec(),
		"H264": h264Codec(),
		"H265": h265Codec(),
		"VP8":  vp8Codec(),
		"VP9":  vp9Codec(),
	}
}

// With sync.OnceValue, a codec that wraps another would be an initialization cycle.
var (
	builtinOnce sync.Once
	builtin     *Codecs
)

// Builtin returns every media type of [mediatype.Builtin], with the packers of this package.
func Builtin() *Codecs {
	builtinOnce.Do(func() {
		builtin = &Codecs{types: mediatype.Builtin(), byName: builtinCodecs()}
	})
	return builtin
}

// With returns a set that also has the given codecs. Each replaces any of the same name.
func (c *Codecs) With(codecs ...Codec) (*Codecs, error) {
	if c = c.orBuiltin(); c.types == nil {
		return nil, errZeroValue("Codecs", "Builtin")
	}
	byName := maps.Clone(c.byName)
	types := make([]mediatype.Type, len(codecs))
	for i, codec := range codecs {
		codec.Kinds = slices.Clone(codec.Kinds)
		types[i] = codec.Type
		byName[strings.ToUpper(codec.Type.Name)] = codec
	}
	set, err := c.types.With(types...)
	if err != nil {
		return nil, fmt.Errorf("payload: adding codecs: %w", err)
	}
	return &Codecs{types: set, byName: byName}, nil
}

// Types returns the media types of the set, or nil for the zero value.
func (c *Codecs) Types() *mediatype.Set { return c.orBuiltin().types }

// Packetizes reports whether a [Packetizer] can send the named encoding: from
// frames or, for rtx, with [Packetizer.Retransmit]. Case is ignored.
func (c *Codecs) Packetizes(name string) bool {
	return c.codec(name).NewPacker != nil || strings.EqualFold(name, rtxName) && c.orBuiltin().types != nil
}

func (c *Codecs) codec(name string) Codec { return c.orBuiltin().byName[strings.ToUpper(name)] }

func (c *Codecs) orBuiltin() *Codecs {
	if c == nil {
		return Builtin()
	}
	return c
}

// NewPacker builds the bare [Packer] for s.Format, for a format that wraps another.
func (s Setup) NewPacker() (Packer, error) {
	s, codec, err := s.resolve()
	if err != nil {
		return nil, err
	}
	if codec.NewPacker == nil {
		return nil, errRelayOnly(s.Format)
	}
	return codec.NewPacker(s)
}

// NewUnpacker builds the bare [Unpacker] for s.Format, which shows the frames of
// a packet as they were sent, without reordering or merging.
func (s Setup) NewUnpacker() (Unpacker, error) {
	s, codec, err := s.resolve()
	if err != nil {
		return nil, err
	}
	if codec.NewUnpacker == nil {
		return nil, errRelayOnly(s.Format)
	}
	return codec.NewUnpacker(s)
}

// resolve fills in the defaults of s and finds its codec.
func (s Setup) resolve() (Setup, Codec, error) {
	if s.ClockRate == 0 || s.PayloadType > 127 {
		return s, Codec{}, refuse(ErrMalformed, "RFC 3550 §5.1",
			"%q has payload type %d and clock rate %d; it needs a type up to 127 and a clock", s.Name, s.PayloadType, s.ClockRate)
	}
	s.Format = s.withDefaults()
	s.Flow.Codecs = s.Flow.Codecs.orBuiltin()
	return s, s.Flow.Codecs.codec(s.Name), nil
}
