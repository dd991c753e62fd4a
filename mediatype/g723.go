package mediatype

import (
	"time"

	"github.com/sdpneg/sdpneg/fmtp"
)

// g723 declares audio/G723 (RFC 4856 §2.1.3). Every decoder has both rates unless
// it signals a restriction (RFC 3551 §4.5.3), so bitrate speaks for the receiver.
func g723() Type {
	t := narrowband("G723", "4.5.3", 30*time.Millisecond, 6400, 4)
	t.AnswerCite = "RFC 7261 §3.2"
	t.Params = []Param{{Grammar: fmtp.G723Bitrate, Role: Receiver}, silenceAnnex(fmtp.G723AnnexA)}
	return t
}
