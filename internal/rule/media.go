package rule

// The rules for RTP against what was agreed.
var (
	RTPVersion = declare(Rule{
		"rtp-version", Warning, "RFC 3550 §5.1",
		"What arrives at an RTP port is RTP version 2, or a protocol that is known to share the port.",
		"Find out what sends to this port, and stop it.",
	})
	RTPHeader = declare(Rule{
		"rtp-header", Error, "RFC 3550 §5.1",
		"The CSRC list, the header extension and the padding fit in the packet.",
		"Correct the CC field, the X or P bit, or the length that goes with it.",
	})
	RTPPayloadType = declare(Rule{
		"rtp-payload-type", Error, "RFC 3264 §6.1",
		"A side sends only the payload types that were negotiated.",
		"Send a format that both descriptions list, or offer this one first.",
	})
	RTPOwnNumber = declare(Rule{
		"rtp-own-number", Error, "RFC 3264 §5.1",
		"A side sends a format under the number that the receiver gave it.",
		"Take the payload type from the peer's description, not from your own.",
	})
	RTPDirection = declare(Rule{
		"rtp-direction", Error, "RFC 3264 §6.1",
		"Media flows only in the direction that was agreed.",
		"Stop sending, or agree on another direction first.",
	})
	RTPRejected = declare(Rule{
		"rtp-rejected-stream", Error, "RFC 3264 §6",
		"No media is sent on a stream that was rejected.",
		"Stop sending, or accept the stream with a port other than 0.",
	})
	RTPPayload = declare(Rule{
		"rtp-payload", Error, "RFC 3551 §4",
		"A payload has the layout of the format that its payload type names.",
		"Pack the format with the parameters that were agreed for this payload type.",
	})
	RTPClock = declare(Rule{
		"rtp-clock", Error, "RFC 3550 §5.1",
		"In unbroken audio, the timestamp advances by the length of each packet at the format's RTP clock.",
		"Count timestamps at the clock rate of a=rtpmap, and check that the payload is in this format.",
	})
	RTPPace = declare(Rule{
		"rtp-clock-pace", Warning, "RFC 3550 §5.1",
		"Over a long unbroken run, timestamps keep pace with the time of capture.",
		"Count timestamps at the clock rate of a=rtpmap, and send in real time.",
	})
	RTPMarker = declare(Rule{
		"rtp-marker", Error, "RFC 3551 §4.1",
		"G.719, GSM-HR and AMR mark the first packet of a talkspurt and no other; G.722.1 marks none.",
		"Set the marker bit only where the payload format asks for it.",
	})
	RTPTalkspurt = declare(Rule{
		"rtp-talkspurt", Warning, "RFC 3551 §4.1",
		"The marker bit tells the first audio packet after a silence from the others.",
		"Set the marker bit after each silence, and clear it otherwise.",
	})
	RTPReservedBits = declare(Rule{
		"rtp-reserved-bits", Error, "RFC 5404 §5.2.1",
		"A sender zeroes the reserved and padding bits of a G.719, GSM-HR, AMR or telephone-event payload header.",
		"Set these bits to zero.",
	})
	RTPMaxPacketTime = declare(Rule{
		"rtp-maxptime", Warning, "RFC 8866 §6.5",
		"A packet holds no more media than the receiver's a=maxptime.",
		"Put fewer frames in a packet.",
	})
	RTPMaxRed = declare(Rule{
		"rtp-max-red", Error, "RFC 5404 §7.1",
		"A redundant copy follows its frame within the max-red that the sender stated.",
		"Send copies sooner or not at all, or state a larger max-red.",
	})
	RTPConstantBitrate = declare(Rule{
		"rtp-g719-cbr", Error, "RFC 5404 §7.1",
		"G.719 is encoded at the rate that the receiver's CBR names.",
		"Encode at that rate, or refuse the payload type.",
	})
	RTPBandwidth = declare(Rule{
		"rtp-g719-bandwidth", Warning, "RFC 5404 §7.2.1",
		"G.719 with its redundant copies stays within the receiver's b= line.",
		"Encode at a lower rate, or send fewer copies.",
	})
	RTPInterleaving = declare(Rule{
		"rtp-g719-interleaving", Error, "RFC 5404 §7.1",
		"An interleaving pattern fits the buffer that the receiver stated.",
		"Use a shallower pattern.",
	})
	RTPCopyChanged = declare(Rule{
		"rtp-gsm-hr-copy", Error, "RFC 5993 §5",
		"Every copy of a GSM-HR frame has the same frame type and voicing mode.",
		"Repeat the frame as it was first sent.",
	})
	RTPSIDPadding = declare(Rule{
		"rtp-gsm-hr-sid", Error, "RFC 5993 §5.2.2",
		"The last 79 bits of a GSM-HR SID frame are ones.",
		"Fill the frame with ones after its 33 parameter bits.",
	})
	RTPAnnex = declare(Rule{
		"rtp-annex", Error, "RFC 7261 §3.1",
		"No SID frame is sent once either side has said annexb=no for G.729, or annexa=no for G.723.1.",
		"Turn off the encoder's voice activity detection.",
	})
	RTPModeSet = declare(Rule{
		"rtp-amr-mode-set", Error, "RFC 4867 §8.1",
		"AMR and AMR-WB speech has a mode from the mode-set.",
		"Hold the encoder to the modes that were agreed.",
	})
	RTPEvent = declare(Rule{
		"rtp-event", Error, "RFC 4733 §2.5.1.1",
		"A side sends only the telephone events that the receiver listed.",
		"Leave the event out, or have the receiver list it in a=fmtp.",
	})
	RTPEventAssumed = declare(Rule{
		"rtp-event-assumed", Warning, "RFC 4733 §2.5.1.1",
		"A receiver that lists no telephone events is sent only 0 to 15.",
		"Leave the event out, or have the receiver list it in a=fmtp.",
	})
)
