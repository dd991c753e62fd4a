package fmtp

import (
	"slices"
	"strconv"
	"strings"
)

// The parameters of AMR and AMR-WB (RFC 4867 §8.1, §8.2), beside [Interleaving] and [MaxRed].
var (
	// AMRModeSet is the modes that both sides may use, in rising order.
	AMRModeSet Param[[]int] = amrModeSet(7)
	// AMRWBModeSet is [AMRModeSet] for AMR-WB, which has one more mode.
	AMRWBModeSet Param[[]int] = amrModeSet(8)

	// AMROctetAlign is 1 for the octet-aligned payload and 0 for the bandwidth-efficient one.
	AMROctetAlign = Int("octet-align", 0, 1)
	// AMRCRC is 1 if each frame has a checksum.
	AMRCRC = Int("crc", 0, 1)
	// AMRRobustSorting is 1 if the octets of a payload are sorted by sensitivity.
	AMRRobustSorting = Int("robust-sorting", 0, 1)

	// AMRModeChangePeriod is 2 if a receiver wants mode changes at every second frame only.
	AMRModeChangePeriod = Int("mode-change-period", 1, 2)
	// AMRModeChangeCapability is 2 if a sender can keep an [AMRModeChangePeriod] of 2.
	AMRModeChangeCapability = Int("mode-change-capability", 1, 2)
	// AMRModeChangeNeighbor is 1 if a receiver wants the mode to change one step at a time.
	AMRModeChangeNeighbor = Int("mode-change-neighbor", 0, 1)
)

func amrModeSet(highest int) Param[[]int] {
	parse := func(text string) (modes []int, ok bool) {
		// Some phones keep the quotes that the list has in a media type string.
		if len(text) > 2 && text[0] == '"' && text[len(text)-1] == '"' {
			text = text[1 : len(text)-1]
		}
		for item := range strings.SplitSeq(text, ",") {
			item = strings.TrimSpace(item)
			if len(item) != 1 || item[0] < '0' || int(item[0]-'0') > highest {
				return nil, false
			}
			modes = append(modes, int(item[0]-'0'))
		}
		slices.Sort(modes)
		return slices.Compact(modes), true
	}
	return Define("mode-set", "modes from 0 to "+strconv.Itoa(highest)+" between commas", parse, formatAMRModes)
}

func formatAMRModes(modes []int) string {
	items := make([]string, len(modes))
	for i, mode := range modes {
		items[i] = strconv.Itoa(mode)
	}
	return strings.Join(items, ",")
}
