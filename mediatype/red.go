package mediatype

import "github.com/sdpneg/sdpneg/fmtp"

// red declares audio/red (RFC 2198 §5), which WebRTC also uses for video.
func red() Type {
	return Type{
		Name: "red", Kinds: []Kind{Audio, Video, Text}, Cite: "RFC 2198 §5",
		MaxChannels: maxChannels, Companion: WrapsFirst,
		Params: []Param{{Grammar: fmtp.REDEncodings, Role: Reference}},
	}
}
