package payload

import "github.com/sdpneg/sdpneg/fmtp"

// The frames of RFC 3551 §4.5.6.
const (
	g729Ticks   = 80
	g729Size    = 10 // of speech, without Annex D or E
	g729SIDSize = 2
)

// g729Codec serves G729, G729D and G729E: speech frames of one size, and then at
// most one comfort noise frame, which only the length of the payload reveals.
func g729Codec(speechSize int) Codec {
	cite := "RFC 3551 §4.5.7"
	if speechSize == g729Size {
		cite = "RFC 3551 §4.5.6"
	}
	next := func(data []byte) (int, error) {
		if len(data) < speechSize && len(data) != g729SIDSize {
			return 0, refuse(ErrMalformed, cite, "the last %d octets are neither speech (%d) nor comfort noise (%d)", len(data), speechSize, g729SIDSize)
		}
		return min(len(data), speechSize), nil
	}
	layout := mixedLayout{ticks: g729Ticks, sidSize: g729SIDSize, sidLast: true, cite: cite, next: next}
	return mixedCodec(layout, func(f Format) (mixedLimits, error) {
		limits, err := annexLimits(f, fmtp.G729AnnexB)
		limits.largest = speechSize
		return limits, err
	})
}
