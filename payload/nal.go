package payload

import (
	"bytes"
	"iter"
)

// The flags of a fragmentation unit's header (RFC 6184 §5.8, RFC 7798 §4.4.3).
const (
	fragmentStart = 0x80
	fragmentEnd   = 0x40
)

const (
	nalStartCode = "\x00\x00\x01"
	nalForbidden = 0x80
	// nalFirstSlice is the first bit of a slice header. In both H.264 and H.265 it
	// is set in the first slice of a picture.
	nalFirstSlice = 0x80
)

// nalUnits yields the NAL units of an Annex B byte stream, without the zeros between them.
func nalUnits(stream []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for unit := range bytes.SplitSeq(stream, []byte(nalStartCode)) {
			if unit = bytes.TrimRight(unit, "\x00"); len(unit) > 0 && !yield(unit) {
				return
			}
		}
	}
}

// checkAnnexB applies check to each NAL unit, and wants at least one to be sent.
func checkAnnexB(picture []byte, cite string, check func(unit []byte) (sent bool, err error)) error {
	before, _, found := bytes.Cut(picture, []byte(nalStartCode))
	if !found || len(bytes.TrimLeft(before, "\x00")) > 0 {
		return refuse(ErrMalformed, cite, "the picture does not begin with an Annex B start code")
	}
	empty := true
	for unit := range nalUnits(picture) {
		if unit[0]&nalForbidden != 0 {
			return refuse(ErrMalformed, cite, "a NAL unit has its forbidden bit set")
		}
		sent, err := check(unit)
		if err != nil {
			return err
		}
		empty = empty && !sent
	}
	if empty {
		return refuse(ErrMalformed, cite, "the picture has no NAL unit to send")
	}
	return nil
}

// splitAnnexB gives a payloader one NAL unit at a time.
func splitAnnexB(picture []byte, room uint16, payload func(uint16, []byte) [][]byte) (payloads [][]byte) {
	for unit := range nalUnits(picture) {
		payloads = append(payloads, payload(room, unit)...)
	}
	return payloads
}

// fragmentPiece places a fragment. first holds if it starts its NAL unit.
func fragmentPiece(header byte, first certainty) piece {
	if header&fragmentStart == 0 {
		first = certainlyNot
	}
	return piece{first: first, continues: header&fragmentStart == 0, unfinished: header&fragmentEnd == 0}
}

// sliceFirst says whether a slice opens its picture. Parameter sets may precede a key picture's.
func sliceFirst(header []byte, key bool) certainty {
	switch {
	case len(header) == 0 || header[0]&nalFirstSlice == 0:
		return certainlyNot
	case key:
		return possibly
	}
	return certainly
}
