package payload

import "github.com/sdpneg/sdpneg/fmtp"

// The frames of RFC 3551 §4.5.3.
const (
	g723Cite     = "RFC 3551 §4.5.3"
	g723Ticks    = 240
	g723HighSize = 24 // 6.3 kbit/s
	g723LowSize  = 20 // 5.3 kbit/s
	g723SIDSize  = 4
)

// g723Codec serves G.723.1, whose three sizes of frame may be mixed at will.
func g723Codec() Codec {
	return mixedCodec(mixedLayout{ticks: g723Ticks, sidSize: g723SIDSize, cite: g723Cite, next: nextG723}, g723Limits)
}

// nextG723 reads the size of a frame from the two low bits of its first octet.
func nextG723(data []byte) (int, error) {
	size := [4]int{g723HighSize, g723LowSize, g723SIDSize}[data[0]&3]
	switch {
	case size == 0:
		return 0, refuse(ErrMalformed, g723Cite, "G723 frame type 3 is reserved")
	case size > len(data):
		return 0, refuse(ErrMalformed, g723Cite, "a G723 frame of %d octets ends after %d", size, len(data))
	}
	return size, nil
}

func g723Limits(f Format) (mixedLimits, error) {
	limits, err := annexLimits(f, fmtp.G723AnnexA)
	if err != nil {
		return limits, err
	}
	rate, restricted, err := fmtp.G723Bitrate.Get(f.Params)
	if err != nil {
		return limits, refuse(ErrMalformed, "RFC 4856 §2.1.3", "%v", err)
	}
	limits.largest = g723HighSize
	if rate == 5300 {
		limits.largest = g723LowSize
	}
	if restricted {
		limits.speechSize = limits.largest
		limits.noSpeech = refuse(ErrLimit, g723Cite, "G723 has bitrate=%s, which allows only speech frames of %d octets",
			fmtp.G723Bitrate.Format(rate), limits.speechSize)
	}
	return limits, nil
}
