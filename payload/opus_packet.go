package payload

const opusClock clock = 48000

// The framing of an Opus packet (RFC 6716 §3).
const (
	opusShortestTicks = 120  // 2.5 ms
	opusLongestTicks  = 5760 // 120 ms
	opusLargestFrame  = 1275

	opusVariable  = 0x80 // the flags and the count in the second octet of code 3
	opusPadded    = 0x40
	opusCountMask = 0x3f
)

// opusFrameTicks gives the length of a frame for each configuration number.
var opusFrameTicks = [32]uint32{
	480, 960, 1920, 2880, 480, 960, 1920, 2880, 480, 960, 1920, 2880, // SILK
	480, 960, 480, 960, // hybrid
	120, 240, 480, 960, 120, 240, 480, 960, 120, 240, 480, 960, 120, 240, 480, 960, // CELT
}

// opusTicks returns how long an Opus packet lasts, if it is well formed.
func opusTicks(packet []byte) (uint32, error) {
	const cite = "RFC 7587 §4.2"
	if len(packet) == 0 {
		return 0, refuse(ErrMalformed, cite, "an Opus packet is empty")
	}
	frames, ok := opusFrames(packet[0]&3, packet[1:])
	if !ok {
		return 0, refuse(ErrMalformed, cite, "%d octets do not hold the frames that an Opus packet of code %d announces", len(packet), packet[0]&3)
	}
	ticks := uint32(frames) * opusFrameTicks[packet[0]>>3]
	if ticks > opusLongestTicks {
		return 0, refuse(ErrMalformed, cite, "an Opus packet lasts %v; 120ms is the most", opusClock.duration(int64(ticks)))
	}
	return ticks, nil
}

// opusFrames counts the frames in what follows the TOC octet, and reports whether they fill it.
func opusFrames(code byte, body []byte) (int, bool) {
	switch code {
	case 0:
		return 1, opusFills(body, 1, false)
	case 1, 2:
		return 2, opusFills(body, 2, code == 2)
	}
	if len(body) == 0 {
		return 0, false
	}
	flags, body := body[0], body[1:]
	for more := flags&opusPadded != 0; more; {
		if len(body) == 0 {
			return 0, false
		}
		end := len(body) - min(int(body[0]), 254)
		if end < 1 {
			return 0, false
		}
		more, body = body[0] == 255, body[1:end]
	}
	frames := int(flags & opusCountMask)
	return frames, frames > 0 && opusFills(body, frames, flags&opusVariable != 0)
}

// opusFills reports whether body is that many frames: of one size, or else after
// the lengths of all but the last.
func opusFills(body []byte, frames int, variable bool) bool {
	if !variable {
		return len(body)%frames == 0 && len(body)/frames <= opusLargestFrame
	}
	listed := 0
	for range frames - 1 {
		switch {
		case len(body) >= 1 && body[0] < 252:
			listed, body = listed+int(body[0]), body[1:]
		case len(body) >= 2:
			listed, body = listed+int(body[0])+4*int(body[1]), body[2:]
		default:
			return false
		}
	}
	return listed <= len(body) && len(body)-listed <= opusLargestFrame
}
