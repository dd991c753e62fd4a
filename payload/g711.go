package payload

// g711Codec serves PCMU and PCMA: one octet a sample and channel (RFC 3551 §4.5.14).
func g711Codec() Codec {
	return fixedCodec(func(f Format) (fixedLayout, error) {
		return fixedLayout{octets: f.Channels, ticks: 1, cite: "RFC 3551 §4.3"}, nil
	})
}
