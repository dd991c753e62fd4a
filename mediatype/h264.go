package mediatype

import (
	"cmp"
	"strings"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/rule"
)

const (
	h264Answer         = "RFC 6184 §8.2.2"
	h264DefaultProfile = "42000a" // Baseline at level 1 (§8.1)
)

var (
	h264InBand         = fmtp.Int("in-band-parameter-sets", 0, 1)
	h264UsesLevelSets  = fmtp.Int("use-level-src-parameter-sets", 0, 1)
	h264LevelParamSets = opaque("sprop-level-parameter-sets")
)

// h264 declares video/H264. The parameters that it leaves open describe a receiver.
func h264() Type {
	return videoType("H264", "RFC 6184 §8.1", h264Answer,
		Param{Grammar: fmtp.H264LevelAsymmetryAllowed, Role: Receiver, Default: "0", State: stateH264Asymmetry, InForce: h264AsymmetryInForce},
		Param{Grammar: fmtp.H264PacketizationMode, Role: Identity, Default: "0", State: stateH264Mode},
		Param{
			Grammar: fmtp.H264ProfileLevelID, Role: Receiver, Default: h264DefaultProfile,
			Identify: h264SubProfile, State: stateH264Profile, InForce: h264ProfileInForce, Check: checkH264Level,
		},
		Param{Grammar: fmtp.H264MaxRecvLevel, Role: Receiver, State: stateH264MaxRecvLevel, InForce: foldedIntoLevel},
		capability(fmtp.H264MaxMBPS), capability(count("max-smbps")), capability(fmtp.MaxFS),
		capability(count("max-cpb")), capability(count("max-dpb")), capability(fmtp.MaxBR),
		capability(h264InBand),
		Param{Grammar: fmtp.H264SpropParameterSets, Role: Sender, State: stateH264Sets, InForce: h264SetsInForce, Check: checkH264Sets},
		Param{Grammar: h264LevelParamSets, Role: Sender, State: stateH264LevelSets, InForce: h264LevelSetsInForce},
	)
}

func stateH264Mode(turn Turn) (string, error) {
	mode := configured(fmtp.H264PacketizationMode, turn)
	if mode == "2" {
		return "", cannot(h264Answer, "packetization-mode=2: the interleaved mode of H264 is not supported")
	}
	return mode, nil
}

// h264SubProfile returns one text for all values that differ only in level or
// are equivalent by table 5.
func h264SubProfile(value string) string {
	id, _ := fmtp.H264ProfileLevelID.Parse(value)
	if name := id.Profile(); name != "" {
		return name
	}
	if plain := id.WithLevel(10); plain.Constraints != id.Constraints {
		value = plain.String()
	}
	return strings.ToLower(value[:4])
}

// An h264Profile is one side's profile-level-id, read and as written.
type h264Profile struct {
	fmtp.H264ProfileLevel
	text string
}

func h264ProfileOf(l fmtp.List) h264Profile {
	written := cmp.Or(text(fmtp.H264ProfileLevelID, l), h264DefaultProfile)
	id, _ := fmtp.H264ProfileLevelID.Parse(written)
	return h264Profile{id, written}
}

// at spells the profile at a level, with the text of either side if that says it.
func (p h264Profile) at(level fmtp.H264Level, other h264Profile) string {
	switch id := p.WithLevel(level); {
	case p.Level() == level:
		return p.text
	case id == other.H264ProfileLevel:
		return other.text
	default:
		return id.String()
	}
}

func h264Lower(a, b fmtp.H264Level) fmtp.H264Level {
	if a.Compare(b) < 0 {
		return a
	}
	return b
}

func h264Asymmetric(a, b fmtp.List) bool {
	return isSet(fmtp.H264LevelAsymmetryAllowed, a) && isSet(fmtp.H264LevelAsymmetryAllowed, b)
}

// h264Highest returns the highest level that a side receives.
func h264Highest(l fmtp.List) fmtp.H264Level {
	level := h264ProfileOf(l).Level()
	if highest, ok := get(fmtp.H264MaxRecvLevel, l); ok && highest.Compare(level) > 0 {
		return highest
	}
	return level
}

// h264LevelToUse returns the level of one direction.
func h264LevelToUse(sender, receiver fmtp.List) fmtp.H264Level {
	if h264Asymmetric(sender, receiver) {
		return h264Highest(receiver)
	}
	return h264Lower(h264ProfileOf(sender).Level(), h264ProfileOf(receiver).Level())
}

// h264AnswerLevel returns the default level of our answer.
func h264AnswerLevel(turn Turn, own, offered h264Profile) fmtp.H264Level {
	if !turn.Multicast && h264Asymmetric(turn.Own, turn.Offered) {
		return own.Level()
	}
	return h264Lower(own.Level(), offered.Level())
}

func stateH264Profile(turn Turn) (string, error) {
	if !turn.Answering {
		return text(fmtp.H264ProfileLevelID, turn.Own), nil
	}
	own, offered := h264ProfileOf(turn.Own), h264ProfileOf(turn.Offered)
	level := h264AnswerLevel(turn, own, offered)
	switch {
	case level == offered.Level():
		return text(fmtp.H264ProfileLevelID, turn.Offered), nil
	case turn.Multicast:
		return "", cannot(h264Answer, "the group has H264 level %s, and we have %s", offered.Level(), own.Level())
	}
	return offered.at(level, own), nil
}

func h264ProfileInForce(sender, receiver fmtp.List) string {
	return h264ProfileOf(sender).at(h264LevelToUse(sender, receiver), h264ProfileOf(receiver))
}

func checkH264Level(p Pair) *Error {
	offered, answered := h264ProfileOf(p.Offered.Params).Level(), h264ProfileOf(p.Answered.Params).Level()
	switch {
	case p.Multicast && answered != offered:
		return broken(rule.MulticastLevel, h264Answer, "the group has H264 level %s, and the answer has %s", offered, answered)
	case answered.Compare(offered) > 0 && !h264Asymmetric(p.Offered.Params, p.Answered.Params):
		return broken(rule.AnswerLevelRaised, h264Answer,
			"H264 level %s is answered with %s, without level-asymmetry-allowed=1 on both sides", offered, answered)
	}
	return nil
}

// stateH264Asymmetry is silent in a group, which has one level.
func stateH264Asymmetry(turn Turn) (string, error) {
	if turn.Multicast {
		return "", nil
	}
	return text(fmtp.H264LevelAsymmetryAllowed, turn.Own), nil
}

func h264AsymmetryInForce(sender, receiver fmtp.List) string {
	if h264Asymmetric(sender, receiver) {
		return "1"
	}
	return "0"
}

func stateH264MaxRecvLevel(turn Turn) (string, error) {
	own := text(fmtp.H264MaxRecvLevel, turn.Own)
	if own == "" || !turn.Receives || turn.Multicast || h264Highest(turn.Own) == h264ProfileOf(turn.Own).Level() {
		return "", nil
	}
	return own, nil
}

// stateH264Sets states our parameter sets only at the level that they were made for.
func stateH264Sets(turn Turn) (string, error) {
	sets := text(fmtp.H264SpropParameterSets, turn.Own)
	if sets == "" || !turn.Sends {
		return "", nil
	}
	own := h264ProfileOf(turn.Own)
	if turn.Answering && (isSet(h264InBand, turn.Offered) || h264AnswerLevel(turn, own, h264ProfileOf(turn.Offered)) != own.Level()) {
		return "", nil
	}
	return sets, nil
}

// stateH264LevelSets keeps the list out of an answer, whose default level may be one of its levels.
func stateH264LevelSets(turn Turn) (string, error) {
	if turn.Answering || !turn.Sends {
		return "", nil
	}
	return text(h264LevelParamSets, turn.Own), nil
}

func h264AtDefaultLevel(sender, receiver fmtp.List) bool {
	return h264LevelToUse(sender, receiver) == h264ProfileOf(sender).Level()
}

func h264SetsInForce(sender, receiver fmtp.List) string {
	sets := text(fmtp.H264SpropParameterSets, sender)
	if sets == "" || isSet(h264InBand, receiver) || !h264AtDefaultLevel(sender, receiver) {
		return ""
	}
	return sets
}

func h264LevelSetsInForce(sender, receiver fmtp.List) string {
	sets := text(h264LevelParamSets, sender)
	if sets == "" || isSet(h264InBand, receiver) || !isSet(h264UsesLevelSets, receiver) || h264AtDefaultLevel(sender, receiver) {
		return ""
	}
	return sets
}

func checkH264Sets(p Pair) *Error {
	sets, levelSets := text(fmtp.H264SpropParameterSets, p.Answered.Params) != "", text(h264LevelParamSets, p.Answered.Params) != ""
	switch {
	case sets && levelSets:
		return broken(rule.H264ParameterSets, h264Answer, "the answer has both sprop-parameter-sets and sprop-level-parameter-sets")
	case (sets || levelSets) && isSet(h264InBand, p.Offered.Params):
		return broken(rule.H264ParameterSets, h264Answer, "the offer has in-band-parameter-sets=1, and the answer lists parameter sets")
	}
	return nil
}
