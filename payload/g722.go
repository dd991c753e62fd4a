package payload

// g722Codec serves G722: one octet a channel for each pair of samples, which is
// one tick of its 8000 Hz RTP clock (RFC 3551 §4.5.2).
func g722Codec() Codec { return linearCodec(1) }
