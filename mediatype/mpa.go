package mediatype

// mpa declares audio/MPA. Each frame states its own layer, rates and channels,
// so the parameters that restrict them (RFC 3551 §4.5.13) go to the host's encoder.
func mpa() Type {
	return Type{
		Name: "MPA", Kinds: []Kind{Audio}, Cite: profile("4.5.13"), ClockRates: []uint32{videoClock},
		NominalChannels: 1, Statics: []Static{{14, videoClock, 1}}, PayloadHeader: 4, OpenParams: true,
	}
}
