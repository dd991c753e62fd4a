package payload

import (
	"encoding/binary"

	"github.com/pion/rtp/codecs"
	"github.com/pion/rtp/codecs/av1/obu"
)

// The aggregation header.
const (
	av1Cite        = "AV1 RTP §4.4"
	av1Continues   = 0x80
	av1Unfinished  = 0x40
	av1CountMask   = 0x30
	av1CountShift  = 4
	av1NewSequence = 0x08
)

const (
	// av1Delimiter is the OBU that opens a temporal unit, and that RTP leaves out.
	av1Delimiter = "\x12\x00"
	// av1MaxLengthSize is the most octets in a LEB128 number.
	av1MaxLengthSize = 8
)

func av1Codec() Codec { return videoCodec(av1Layout) }

func av1Layout(Format) (videoLayout, error) {
	return videoLayout{
		cite:      av1Cite,
		check:     checkAV1,
		split:     splitAV1,
		inspect:   inspectAV1,
		newReader: newAV1Reader,
	}, nil
}

// checkAV1 walks the OBUs, since pion stops without a word at one that it cannot read.
func checkAV1(picture []byte, _ int) error {
	empty := true
	for len(picture) > 0 {
		header, err := obu.ParseOBUHeader(picture)
		if err != nil {
			return refuse(ErrMalformed, av1Cite, "%v", err)
		}
		empty = empty && (header.Type == obu.OBUTemporalDelimiter || header.Type == obu.OBUTileList || header.Type == obu.OBUPadding)
		if !header.HasSizeField {
			break
		}
		if _, picture, err = cutAV1(picture[header.Size():]); err != nil {
			return err
		}
	}
	if empty {
		return refuse(ErrMalformed, av1Cite, "the picture has no OBU to send")
	}
	return nil
}

// cutAV1 cuts off as many octets as the length at the start of data says.
func cutAV1(data []byte) (element, rest []byte, err error) {
	size, n := binary.Uvarint(data)
	if n <= 0 || n > av1MaxLengthSize || size > uint64(len(data)-n) {
		return nil, nil, refuse(ErrMalformed, av1Cite, "the length of an OBU does not fit the %d octets left", len(data))
	}
	return data[n:][:size], data[n:][size:], nil
}

// av1WithLengths returns a payload in the form in which every element has a length.
// In the other, pion refuses a last element that it should ignore.
func av1WithLengths(payload []byte) ([]byte, error) {
	count := int(payload[0] & av1CountMask >> av1CountShift)
	rest := payload[1:]
	if len(rest) == 0 {
		return nil, refuse(ErrMalformed, av1Cite, "a payload has no OBU")
	}
	for i := 1; i < count || count == 0 && len(rest) > 0; i++ {
		var err error
		if _, rest, err = cutAV1(rest); err != nil {
			return nil, err
		}
	}
	if count == 0 {
		return payload, nil
	}
	full := append(make([]byte, 0, len(payload)+av1MaxLengthSize), payload[:len(payload)-len(rest)]...)
	full[0] &^= av1CountMask
	return append(binary.AppendUvarint(full, uint64(len(rest))), rest...), nil
}

func inspectAV1(payload []byte) (piece, error) {
	part := piece{continues: payload[0]&av1Continues != 0, unfinished: payload[0]&av1Unfinished != 0}
	switch starts := payload[0]&av1NewSequence != 0; {
	case starts && part.continues:
		return piece{}, refuse(ErrMalformed, av1Cite, "a payload both starts a sequence and continues an OBU")
	case starts:
		part.first = certainly
	case !part.continues:
		part.first = possibly
	}
	_, err := av1WithLengths(payload)
	return part, err
}

func newAV1Reader() pictureReader {
	var depacketizer codecs.AV1Depacketizer
	prefix := av1Delimiter
	return &joiner{unmarshal: func(payload []byte) ([]byte, error) {
		payload, err := av1WithLengths(payload)
		if err != nil {
			return nil, err
		}
		data, err := depacketizer.Unmarshal(payload)
		if len(data) > 0 && prefix != "" {
			data, prefix = append([]byte(prefix), data...), ""
		}
		return data, err
	}}
}
