package mediatype

import "time"

// gsmHR declares audio/GSM-HR-08 (RFC 5993 §7). The name GSM-HR belongs to
// earlier drafts, whose payloads differ.
func gsmHR() Type {
	const answer = "RFC 5993 §7.2.1"
	return Type{
		Name: "GSM-HR-08", Kinds: []Kind{Audio}, Cite: "RFC 5993 §7", AnswerCite: answer,
		ClockRates: []uint32{8000}, FrameTime: 20 * time.Millisecond,
		Bitrate:        bitsPerSecond(6000), // 14 octets of speech and one of ToC
		RemovesUnknown: true,
		Params:         []Param{maxRed(answer)},
	}
}
