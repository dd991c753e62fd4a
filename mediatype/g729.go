package mediatype

import (
	"time"

	"github.com/sdpneg/sdpneg/fmtp"
)

func g729() Type { return g729Family("G729", "4.5.6", 8000, 18) }

func g729D() Type { return g729Family("G729D", "4.5.7", 6400) }

func g729E() Type { return g729Family("G729E", "4.5.7", 12000) }

// g729Family declares one rate of G.729 (RFC 4856 §2.1.9 to §2.1.11).
func g729Family(name, section string, bitrate int, numbers ...uint8) Type {
	t := narrowband(name, section, 10*time.Millisecond, bitrate, numbers...)
	t.AnswerCite = "RFC 7261 §3.3"
	t.Params = []Param{silenceAnnex(fmtp.G729AnnexB)}
	return t
}

// silenceAnnex declares annexa or annexb: a no from either side holds for both
// directions, and an answer need not repeat it (RFC 7261 §3).
func silenceAnnex(grammar fmtp.Param[bool]) Param {
	yes := grammar.Format(true)
	return Param{Grammar: grammar, Role: Shared, Default: yes, Agree: func(offered, answered string) (string, bool) {
		return grammar.Format(offered == yes && answered == yes), true
	}}
}
