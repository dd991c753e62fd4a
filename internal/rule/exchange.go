package rule

// The rules for an offer and its answer.
var (
	AnswerSectionCount = Exchange.declare(Rule{
		"answer-section-count", Error, "RFC 3264 §6",
		"An answer has exactly as many m= lines as its offer.",
		"Answer every m= line in order, with port 0 for those that you reject.",
	})
	AnswerOrigin = Exchange.declare(Rule{
		"answer-origin", Error, "RFC 3264 §6",
		"An answer that differs from its offer has an o= line of its own.",
		"Write your own session ID and address in the o= line.",
	})
	AnswerTime = Exchange.declare(Rule{
		"answer-time", Error, "RFC 3264 §6",
		"The t= line of an answer equals that of its offer.",
		"Copy the t= line.",
	})
	AnswerMedia = Exchange.declare(Rule{
		"answer-media", Error, "RFC 3264 §6.1",
		"Each section of an answer has the media type of the offered one.",
		"Keep the sections in the order of the offer.",
	})
	AnswerProtocol = Exchange.declare(Rule{
		"answer-protocol", Error, "RFC 3264 §6.1",
		"An accepted stream keeps the offered transport protocol, which defines what its formats mean.",
		"Answer with the offered protocol, or reject the stream with port 0.",
	})
	AnswerDisabled = Exchange.declare(Rule{
		"answer-enables-stream", Error, "RFC 3264 §8.2",
		"A stream that is offered with port 0 is answered with port 0.",
		"Set the port to 0, and add the stream in an offer of your own.",
	})
	AnswerUnicast = Exchange.declare(Rule{
		"answer-unicast", Error, "RFC 3264 §6.1",
		"A unicast stream is answered with a unicast address.",
		"Answer with the address at which you receive.",
	})
	AnswerFamily = Exchange.declare(Rule{
		"answer-address-family", Error, "RFC 6157 §4.1",
		"Without ICE, an answer uses the address family of the offered stream.",
		"Answer with an address of the same family, or reject the stream.",
	})
	AnswerDirection = Exchange.declare(Rule{
		"answer-direction", Error, "RFC 3264 §6.1",
		"An answer sends only if the offer receives, and receives only if the offer sends.",
		"Answer sendonly with recvonly, recvonly with sendonly, or either with inactive.",
	})
	AnswerNoCommonFormat = Exchange.declare(Rule{
		"answer-no-common-format", Error, "RFC 3264 §6.1",
		"An accepted stream lists at least one of the offered formats.",
		"List an offered format, or reject the stream with port 0.",
	})
	AnswerRenumbered = Exchange.declare(Rule{
		"answer-renumbered", Warning, "RFC 3264 §6.1",
		"An answer keeps the payload type number that the offer gave a format.",
		"Use the number from the offer: many peers send with their own.",
	})
	AnswerMulticast = Exchange.declare(Rule{
		"answer-multicast", Error, "RFC 3264 §6.2",
		"A multicast answer has the offer's address, port, direction, ptime, maxptime and bandwidth, and adds no format.",
		"Copy the section from the offer, and only remove formats.",
	})
)

// The rules for a description that follows another from the same side.
var (
	InitialVersion = Dialog.declare(Rule{
		"version-initial", Error, "RFC 3264 §5",
		"The first version in the o= line is below 2^62-1, so that it cannot roll over.",
		"Start at a small version, such as 1.",
	})
	OriginChanged = Dialog.declare(Rule{
		"origin-changed", Error, "RFC 3264 §8",
		"Only the version changes in the o= line during a session.",
		"Keep the user name, session ID and address of the first o= line.",
	})
	VersionUnchanged = Dialog.declare(Rule{
		"version-unchanged", Error, "RFC 3264 §8",
		"A description that differs from the previous one has a new version.",
		"Add one to the version in the o= line.",
	})
	VersionLowered = Dialog.declare(Rule{
		"version-lowered", Error, "RFC 3264 §8",
		"The version in the o= line never falls.",
		"Add one to the version that you sent last.",
	})
	VersionSkipped = Dialog.declare(Rule{
		"version-skipped", Warning, "RFC 3264 §8",
		"The version rises by one. A refused or unseen offer may explain a larger step.",
		"Add exactly one to the version that you sent last.",
	})
	PreviewChanged = Dialog.declare(Rule{
		"preview-changed", Warning, "RFC 3261 §13.2.1",
		"The responses to an INVITE in one dialog repeat the same answer, since a caller may keep the first.",
		"Repeat the SDP of the provisional response, and change it later with UPDATE or a re-INVITE.",
	})
	SectionRemoved = Dialog.declare(Rule{
		"section-removed", Error, "RFC 3264 §8",
		"A new offer has at least as many m= lines as the session.",
		"Keep the m= line, with port 0.",
	})
	PayloadTypeRemapped = Dialog.declare(Rule{
		"payload-type-remapped", Error, "RFC 3264 §8.3.2",
		"A payload type number keeps its meaning in a stream for the whole session.",
		"Give the new format a number that the stream has not used.",
	})
)
