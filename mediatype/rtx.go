package mediatype

import "github.com/sdpneg/sdpneg/fmtp"

// rtx declares the retransmission format, which has the clock of the format that it repeats.
func rtx() Type {
	return Type{
		Name: "rtx", Kinds: []Kind{Video, Audio, Text, Application}, Cite: "RFC 4588 §8.1",
		NominalChannels: 1, Companion: WrapsEach,
		Params: []Param{
			{Grammar: fmtp.RTXAPT, Role: Reference, Required: true},
			{Grammar: fmtp.RTXTime, Role: Sender},
		},
	}
}
