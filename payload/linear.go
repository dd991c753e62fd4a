package payload

// linearCodec serves the encodings with whole octets for each tick and channel: L8,
// L16, PCMU and PCMA (RFC 3551 §4.5.10, §4.5.11, §4.5.14), and G722, whose 8000 Hz
// clock ticks once for two samples (§4.5.2). The channels of one sampling instant
// stay in one packet (RFC 3190 §7).
func linearCodec(sampleOctets int) Codec {
	return fixedCodec(func(f Format) (fixedLayout, error) {
		return fixedLayout{octets: sampleOctets * f.Channels, ticks: 1, cite: "RFC 3551 §4.3"}, nil
	})
}
