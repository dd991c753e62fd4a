package fmtp

import (
	"cmp"
	"encoding/hex"
	"strconv"
)

// The parameters of H.264 (RFC 6184 §8.1).
var (
	// H264PacketizationMode is 0 for single NAL units, which holds when it is
	// absent, 1 for the non-interleaved mode and 2 for the interleaved one.
	H264PacketizationMode = Int("packetization-mode", 0, 2)
	// H264ProfileLevelID is the sub-profile and the default level. Its text keeps its case.
	H264ProfileLevelID Param[H264ProfileLevel] = verbatim(Define("profile-level-id", "six hexadecimal digits", parseH264ProfileLevel, H264ProfileLevel.String))
	// H264MaxRecvLevel is a receiver's highest level, where that is above the default one.
	H264MaxRecvLevel Param[H264Level] = verbatim(Define("max-recv-level", "four hexadecimal digits", parseMaxRecvLevel, formatMaxRecvLevel))
	// H264LevelAsymmetryAllowed is 1 if each direction may have a level of its own.
	H264LevelAsymmetryAllowed = Int("level-asymmetry-allowed", 0, 1)
	// H264SpropParameterSets is a sender's parameter sets, in base64 between commas.
	H264SpropParameterSets Param[string] = parameterSets("sprop-parameter-sets")
)

// An H264Level is ten times the number of a level, as level_idc has it.
type H264Level uint8

// H264Level1b lies between levels 1 and 1.1, so order levels with [H264Level.Compare].
const H264Level1b H264Level = 9

// Compare returns -1, 0 or 1 as l is below, equal to or above other.
func (l H264Level) Compare(other H264Level) int { return cmp.Compare(l.rank(), other.rank()) }

func (l H264Level) rank() int {
	if l == H264Level1b {
		return 2*10 + 1
	}
	return 2 * int(l)
}

// String returns the level as H.264 names it, such as 3.1 or 1b.
func (l H264Level) String() string {
	if l == H264Level1b {
		return "1b"
	}
	return strconv.FormatFloat(float64(l)/10, 'f', -1, 64)
}

// An H264ProfileLevel is the three octets of profile-level-id.
type H264ProfileLevel struct {
	ProfileIDC  uint8
	Constraints uint8 // profile-iop: constraint_set0_flag is the highest bit
	LevelIDC    uint8
}

const constraintSet3 = 0x10

// flagsLevel1b reports whether constraint_set3_flag belongs to the level: it
// does in the Baseline, Main and Extended profiles (RFC 6184 §8.2.2).
func (p H264ProfileLevel) flagsLevel1b() bool {
	return p.ProfileIDC == 66 || p.ProfileIDC == 77 || p.ProfileIDC == 88
}

// Level returns the level, however the profile spells 1b.
func (p H264ProfileLevel) Level() H264Level {
	if p.flagsLevel1b() && p.LevelIDC == 11 && p.Constraints&constraintSet3 != 0 {
		return H264Level1b
	}
	return H264Level(p.LevelIDC)
}

// WithLevel returns the same sub-profile at another level.
func (p H264ProfileLevel) WithLevel(level H264Level) H264ProfileLevel {
	p.LevelIDC = uint8(level)
	if p.flagsLevel1b() {
		p.Constraints &^= constraintSet3
		if level == H264Level1b {
			p.Constraints, p.LevelIDC = p.Constraints|constraintSet3, 11
		}
	}
	return p
}

// Profile names the sub-profile, such as "Constrained Baseline". Equivalent
// octets have one name (RFC 6184 table 5), and all others have "".
func (p H264ProfileLevel) Profile() string {
	for _, row := range &h264Profiles {
		if row.idc == p.ProfileIDC && p.Constraints&row.mask == row.bits {
			return row.name
		}
	}
	return ""
}

// h264Profiles is RFC 6184 table 5, and last a younger profile that browsers offer.
var h264Profiles = [...]struct {
	idc, mask, bits uint8
	name            string
}{
	{0x42, 0b0100_1111, 0b0100_0000, "Constrained Baseline"},
	{0x4d, 0b1000_1111, 0b1000_0000, "Constrained Baseline"},
	{0x58, 0b1100_1111, 0b1100_0000, "Constrained Baseline"},
	{0x42, 0b0100_1111, 0, "Baseline"},
	{0x58, 0b1100_1111, 0b1000_0000, "Baseline"},
	{0x4d, 0b1010_1111, 0, "Main"},
	{0x58, 0b1100_1111, 0, "Extended"},
	{0x64, 0xff, 0, "High"},
	{0x6e, 0xff, 0, "High 10"},
	{0x7a, 0xff, 0, "High 4:2:2"},
	{0xf4, 0xff, 0, "High 4:4:4 Predictive"},
	{0x6e, 0xff, constraintSet3, "High 10 Intra"},
	{0x7a, 0xff, constraintSet3, "High 4:2:2 Intra"},
	{0xf4, 0xff, constraintSet3, "High 4:4:4 Intra"},
	{0x2c, 0xff, constraintSet3, "CAVLC 4:4:4 Intra"},
	{0x64, 0xff, 0b0000_1100, "Constrained High"},
}

// String returns the six hexadecimal digits, in lower case.
func (p H264ProfileLevel) String() string {
	return hex.EncodeToString([]byte{p.ProfileIDC, p.Constraints, p.LevelIDC})
}

func parseH264ProfileLevel(text string) (H264ProfileLevel, bool) {
	n, ok := hexOctets(text, 3)
	return H264ProfileLevel{uint8(n >> 16), uint8(n >> 8), uint8(n)}, ok
}

func parseMaxRecvLevel(text string) (H264Level, bool) {
	n, ok := hexOctets(text, 2)
	if uint8(n) == 11 && n>>8&constraintSet3 != 0 {
		return H264Level1b, ok
	}
	return H264Level(n), ok
}

func formatMaxRecvLevel(level H264Level) string { return hex.EncodeToString([]byte{0, uint8(level)}) }
