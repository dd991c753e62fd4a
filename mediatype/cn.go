package mediatype

// comfortNoise declares audio/CN (RFC 3389 §6.1).
func comfortNoise() Type {
	return Type{
		Name: "CN", Kinds: []Kind{Audio}, Cite: "RFC 3389 §6.1", DefaultClockRate: narrowbandClock,
		MaxChannels: maxChannels, Statics: []Static{{13, 8000, 1}}, Companion: PerClock,
	}
}
