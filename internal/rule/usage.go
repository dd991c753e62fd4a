package rule

// The rules for a description as a whole, and for how a stream is set up.
var (
	Unreadable = Description.declare(Rule{
		"sdp-unreadable", Error, "RFC 8866 §5",
		"A body that is sent as SDP is one whole session description.",
		"Send one complete description, and check the length that the message gives it.",
	})
	TooLarge = Description.declare(Rule{
		"sdp-too-large", Warning, "RFC 8866 §5",
		"A description is within the checker's limits on size. A larger one is not checked.",
		"Send a smaller description, or raise the limits.",
	})
	OriginRange = Description.declare(Rule{
		"origin-range", Error, "RFC 3264 §5",
		"The session ID and the version in the o= line fit a signed 64-bit integer.",
		"Use numbers below 2^63.",
	})
	CapabilitiesPort = Description.declare(Rule{
		"capabilities-port", Error, "RFC 3264 §9",
		"Capabilities, as in a 200 to OPTIONS, have port 0 in each section, so that they cannot start media.",
		"Set the port to 0.",
	})
	CapabilitiesTime = Description.declare(Rule{
		"capabilities-time", Error, "RFC 3264 §9",
		"Capabilities, as in a 200 to OPTIONS, have t=0 0.",
		"Write t=0 0.",
	})
	OddPort = Description.declare(Rule{
		"rtp-port-odd", Warning, "RFC 8866 §5.14",
		"An RTP port is even, unless the section says where RTCP goes.",
		"Use an even port, or add a=rtcp.",
	})
	HoldAddress = Description.declare(Rule{
		"hold-address", Warning, "RFC 3264 §8.4",
		"A stream is put on hold by its direction, because the address 0.0.0.0 also stops RTCP.",
		"Keep the real address, and write a=sendonly or a=inactive.",
	})
	PacketTimeAboveMax = Description.declare(Rule{
		"ptime-above-maxptime", Warning, "RFC 8866 §6.5",
		"The packet time that a side asks for is within its own a=maxptime.",
		"Lower a=ptime or raise a=maxptime.",
	})
	PacketTimeFrames = Description.declare(Rule{
		"ptime-partial-frame", Warning, "RFC 8866 §6.5",
		"a=ptime and a=maxptime are whole frames of the preferred format.",
		"Use a multiple of the frame time.",
	})
)

// The rules for payload types that the engine can use, but that may mislead a peer.
var (
	FormatUnlisted = Description.declare(Rule{
		"format-unlisted", Warning, "RFC 8866 §6.15",
		"An a=rtpmap or a=fmtp is for a payload type of its m= line.",
		"Add the number to the m= line, or remove the attribute.",
	})
	FormatAtSession = Description.declare(Rule{
		"format-at-session-level", Warning, "RFC 8866 §6.6",
		"a=rtpmap and a=fmtp stand in a media section.",
		"Move the line below its m= line.",
	})
	FormatKind = Description.declare(Rule{
		"format-media-kind", Error, "RFC 4855 §3",
		"A format is listed under the kind of media that it is registered for.",
		"Move the format to an m= line of its own kind.",
	})
	StaticRebound = Description.declare(Rule{
		"payload-type-rebound", Warning, "RFC 3551 §3",
		"A static payload type keeps its meaning, because many peers do not read its a=rtpmap.",
		"Use a number from 96 to 127.",
	})
	PayloadTypeRetired = Description.declare(Rule{
		"payload-type-retired", Warning, "RFC 3551 §6",
		"Payload types 1, 2 and 19 are reserved, and peers disagree on what they once meant.",
		"Use a number from 96 to 127 with an a=rtpmap, or 13 for comfort noise.",
	})
	PayloadTypeRange = Description.declare(Rule{
		"payload-type-not-dynamic", Warning, "RFC 3551 §3",
		"Dynamic payload types come from 96 to 127 while that range has room.",
		"Use a free number from 96 to 127.",
	})
	CompanionReference = Description.declare(Rule{
		"companion-reference", Warning, "RFC 2198 §5",
		"red and rtx refer only to payload types of their m= line.",
		"List the format that it carries, or remove it.",
	})
	CompanionClock = Description.declare(Rule{
		"companion-clock", Warning, "RFC 4733 §2.1",
		"telephone-event and CN have the RTP clock of a codec in their section.",
		"List it at the clock of each codec, and at no other.",
	})
)
