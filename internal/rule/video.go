package rule

// The rules for an answer with H.264 or H.265. [AnswerFormatChanged] covers
// another profile, tier or packetization mode.
var (
	AnswerLevelRaised = Exchange.declare(Rule{
		"answer-level-raised", Error, "RFC 6184 §8.2.2",
		"An H.264 or H.265 answer has no higher level than its offer, unless both allow H.264 level asymmetry.",
		"Answer with the lower of the offered level and your own.",
	})
	MulticastLevel = Exchange.declare(Rule{
		"multicast-level", Error, "RFC 6184 §8.2.2",
		"A multicast answer keeps the offered level of H.264 or H.265.",
		"Return the offered level, or leave the format out.",
	})
	H264ParameterSets = Exchange.declare(Rule{
		"h264-parameter-sets", Error, "RFC 6184 §8.2.2",
		"An H.264 answer has at most one list of parameter sets, and none if the offer wants them in band.",
		"Leave the list out, and send the parameter sets in the stream.",
	})
	H265Configuration = Exchange.declare(Rule{
		"h265-configuration", Error, "RFC 7798 §7.2.2",
		"An H.265 answer keeps the offered interop-constraints and profile-compatibility-indicator.",
		"Copy both from the offer, or leave the format out.",
	})
)
