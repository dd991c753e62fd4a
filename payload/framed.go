package payload

func g728Codec() Codec {
	return framedCodec(fixedLayout{octets: 5, ticks: 20, cite: "RFC 3551 §4.5.5"})
}

func gsmCodec() Codec {
	return framedCodec(fixedLayout{octets: 33, ticks: 160, signature: 0xD, cite: "RFC 3551 §4.5.8.1"})
}

func gsmEFRCodec() Codec {
	return framedCodec(fixedLayout{octets: 31, ticks: 160, signature: 0xC, cite: "RFC 3551 §4.5.9"})
}

func lpcCodec() Codec {
	return framedCodec(fixedLayout{octets: 14, ticks: 160, cite: "RFC 3551 §4.5.12"})
}

// framedCodec serves a mono encoding whose frames all have one size (RFC 3551 §4.4).
func framedCodec(layout fixedLayout) Codec {
	layout.framed = true
	return fixedCodec(func(Format) (fixedLayout, error) { return layout, nil })
}
