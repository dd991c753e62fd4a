package payload

// linearCodec serves L8 and L16 (RFC 3551 §4.5.10, §4.5.11). The channels of one
// sampling instant stay in one packet (RFC 3190 §7).
func linearCodec(sampleOctets int) Codec {
	return fixedCodec(func(f Format) (fixedLayout, error) {
		return fixedLayout{octets: sampleOctets * f.Channels, ticks: 1, cite: "RFC 3551 §4.3"}, nil
	})
}
