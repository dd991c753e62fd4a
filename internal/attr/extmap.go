package attr

import (
	"strconv"
	"strings"

	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/policy"
)

// ExtMap is an a=extmap line (RFC 8285 §8).
type ExtMap struct {
	ID         int
	Direction  policy.Direction // SendRecv if the line has none
	URI        string
	Attributes string
}

// Usable reports whether packets can carry the ID. Those from 4096 only ask the answerer to choose one (§7).
func (e ExtMap) Usable() bool { return e.ID <= 255 }

// ParseExtMap reads ID[/DIRECTION] URI [ATTRIBUTES].
func ParseExtMap(value string) (ExtMap, bool) {
	entry, rest := sdptext.CutField(value)
	digits, direction, directed := strings.Cut(entry, "/")
	id, err := strconv.ParseUint(digits, 10, 16)
	e := ExtMap{ID: int(id)}
	e.URI, e.Attributes = sdptext.CutField(rest)
	if directed && e.Direction.UnmarshalText([]byte(direction)) != nil {
		return e, false
	}
	return e, err == nil && e.URI != "" && (id >= 1 && id <= 256 || id >= 4096 && id <= 4351)
}
