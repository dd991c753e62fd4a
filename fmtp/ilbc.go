package fmtp

import "strconv"

// ILBCMode is the length in ms of an iLBC frame, 20 or 30 (RFC 3952 §4.2). The
// reserved value 0 does not ask for 20, so it reads as 30.
var ILBCMode Param[int] = Define("mode", "20 or 30", parseILBCMode, strconv.Itoa)

func parseILBCMode(text string) (int, bool) {
	mode, ok := decimal(text)
	if mode == 0 {
		mode = 30
	}
	return mode, ok && (mode == 20 || mode == 30)
}
