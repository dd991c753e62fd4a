package mediatype

import "github.com/sdpneg/sdpneg/fmtp"

// vp9 declares video/VP9.
func vp9() Type {
	return videoType("VP9", "RFC 9628 §6", "RFC 9628 §6.1.2",
		Param{Grammar: fmtp.VP9ProfileID, Role: Identity, Default: "0"},
		receiverLimit(fmtp.MaxFS), receiverLimit(fmtp.MaxFR))
}
