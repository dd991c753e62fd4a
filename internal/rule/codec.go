package rule

// The rules that single media types add for one description.
var (
	OpusChannels = Description.declare(Rule{
		"opus-channels", Error, "RFC 7587 §7",
		"The a=rtpmap of Opus has 2 channels, even for mono.",
		"Write opus/48000/2, and ask for stereo in a=fmtp.",
	})
	ParameterMisplaced = Description.declare(Rule{
		"fmtp-misplaced", Warning, "RFC 5404 §7.2",
		"G.719 and GSM-HR have their channels in a=rtpmap, and ptime and maxptime in lines of their own.",
		"Move the value out of a=fmtp, where a peer ignores it.",
	})
	ParameterUnknown = Description.declare(Rule{
		"fmtp-unknown", Note, "RFC 5404 §7.1",
		"A peer ignores the parameters that G.719 and GSM-HR do not define.",
		"Correct the name, or remove the parameter.",
	})
	MaxRedMissing = Description.declare(Rule{
		"max-red-missing", Warning, "RFC 5404 §7.2.1",
		"A sender of G.719 or GSM-HR states max-red.",
		"Add max-red=0 to a=fmtp if you send no redundancy.",
	})
	IntDelayBasic = Description.declare(Rule{
		"g719-int-delay-without-interleaving", Warning, "RFC 5404 §7.1",
		"int-delay describes interleaved mode, so it comes with interleaving.",
		"Add interleaving, or remove int-delay.",
	})
	IntDelayColon = Description.declare(Rule{
		"g719-int-delay-colon", Warning, "RFC 5404 §7.2",
		"int-delay is a name=value pair. The colon in the published grammar is corrected by erratum 3245.",
		"Write int-delay=SSRC:delay.",
	})
	IntDelayReceiver = Description.declare(Rule{
		"g719-int-delay-from-receiver", Warning, "RFC 5404 §7.2.1",
		"Only a side that sends states int-delay.",
		"Remove int-delay from a recvonly section.",
	})
	IntDelayBuffer = Description.declare(Rule{
		"g719-int-delay-above-buffer", Error, "RFC 5404 §7.2.1",
		"On multicast, int-delay is within the group's buffer of 20 ms for each slot of interleaving.",
		"Lower int-delay or raise interleaving.",
	})
	CBRBandwidth = Description.declare(Rule{
		"g719-cbr-above-bandwidth", Warning, "RFC 5404 §7.2.1",
		"The b= line has room for the constant bitrate on every channel.",
		"Lower CBR or raise b=; an answerer removes the payload type. b=AS also counts the IP, UDP and RTP headers.",
	})
	G719NoMono = Description.declare(Rule{
		"g719-no-plain-mono", Warning, "RFC 5404 §7.2.1",
		"An offer of interleaved or multi-channel G.719 also has plain mono.",
		"Add a payload type with G719/48000 and no interleaving.",
	})
	G7221Discouraged = Description.declare(Rule{
		"g7221-bitrate-discouraged", Warning, "RFC 5577 §4.1.1",
		"A G.722.1 bitrate is from 16000 to 48000.",
		"Use 24000 or 32000, or 48000 at a clock of 32000.",
	})
	G7221NonStandard = Description.declare(Rule{
		"g7221-bitrate-non-standard", Note, "RFC 5577 §4.1.1",
		"The standard G.722.1 bitrates are 24000 and 32000, and also 48000 at a clock of 32000.",
		"List a standard bitrate too, for peers that have no other.",
	})
	G7221NoWideband = Description.declare(Rule{
		"g7221-no-16000", Warning, "RFC 5577 §5.1",
		"An offer of G.722.1 has a format with a clock of 16000, for peers that follow RFC 3047.",
		"Add a payload type with G7221/16000.",
	})
	GSMHRDraftName = Description.declare(Rule{
		"gsm-hr-draft-name", Warning, "RFC 5993 §7.1",
		"GSM half rate is named GSM-HR-08. GSM-HR belongs to drafts with another payload layout.",
		"Write GSM-HR-08/8000 if the payloads follow RFC 5993.",
	})
)
