package mediatype

import "github.com/sdpneg/sdpneg/fmtp"

// vp8 declares video/VP8. Its limits are optional here, as Chromium states neither.
func vp8() Type {
	return videoType("VP8", "RFC 7741 §6.1", "RFC 7741 §6.2.2", receiverLimit(fmtp.MaxFS), receiverLimit(fmtp.MaxFR))
}
