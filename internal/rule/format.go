package rule

// The rules for the payload types of one description.
var (
	PayloadTypeNumber = Description.declare(Rule{
		"payload-type-number", Error, "RFC 8866 §5.14",
		"The formats of an RTP section are payload type numbers from 0 to 127.",
		"List only numbers from 0 to 127 in the m= line.",
	})
	PayloadTypeRepeated = Description.declare(Rule{
		"payload-type-repeated", Warning, "RFC 8866 §5.14",
		"An m= line lists each payload type once.",
		"Remove the second mention.",
	})
	PayloadTypeReserved = Description.declare(Rule{
		"payload-type-reserved", Error, "RFC 3551 §6",
		"Payload types 72 to 76 are reserved, because they look like RTCP.",
		"Use a number from 96 to 127.",
	})
	RTPMapMissing = Description.declare(Rule{
		"rtpmap-missing", Error, "RFC 8866 §8.2.3",
		"A payload type without a static assignment has an a=rtpmap.",
		"Add an a=rtpmap for it, or take it out of the m= line.",
	})
	RTPMapSyntax = Description.declare(Rule{
		"rtpmap-syntax", Error, "RFC 8866 §6.6",
		"An a=rtpmap reads NUMBER NAME/CLOCK, with /CHANNELS if there are several.",
		"Write it as in a=rtpmap:97 G719/48000/2.",
	})
	RTPMapConflict = Description.declare(Rule{
		"rtpmap-conflict", Error, "RFC 8866 §6.6",
		"A payload type has at most one a=rtpmap.",
		"Give each format a number of its own.",
	})
	FMTPRepeated = Description.declare(Rule{
		"fmtp-repeated", Error, "RFC 8866 §6.15",
		"A format has at most one a=fmtp.",
		"Join the parameters in one line, with semicolons between them.",
	})
	FormatClock = Description.declare(Rule{
		"format-clock", Error, "RFC 8866 §6.6",
		"The clock in a=rtpmap is one that the media type defines.",
		"Write the RTP clock that the media type defines, which need not be its sampling rate.",
	})
	FormatChannels = Description.declare(Rule{
		"format-channels", Error, "RFC 8866 §6.6",
		"The channel count in a=rtpmap is one that the media type allows.",
		"Correct the count, or leave it out for mono.",
	})
	FMTPValue = Description.declare(Rule{
		"fmtp-value", Error, "RFC 8866 §6.15",
		"A format parameter has one value, within its grammar and range.",
		"Give it one of the allowed values, or leave it out.",
	})
	FMTPRequired = Description.declare(Rule{
		"fmtp-required", Error, "RFC 4855 §3",
		"A parameter that the media type requires is in a=fmtp.",
		"Add the parameter.",
	})
	FormatRule = Description.declare(Rule{
		"format-rule", Error, "RFC 4855 §3",
		"A format keeps the rules that its own registration adds.",
		"Follow the clause that the finding cites.",
	})
)

// The rules for a format as an offer and its answer state it.
var (
	AnswerFormatChanged = Exchange.declare(Rule{
		"answer-format-changed", Error, "RFC 3264 §6.1",
		"An answer returns the configuration of a payload type as offered, or removes the payload type.",
		"Copy the clock, the channels and the identifying parameters from the offer, or leave the format out.",
	})
	AnswerUnknownParameter = Exchange.declare(Rule{
		"answer-unknown-parameter", Error, "RFC 5404 §7.2.1",
		"An answer removes the unknown parameters of G.719, GSM-HR and others whose RFC says so.",
		"Build a=fmtp from the parameters that you support, instead of copying the offer's.",
	})
	MulticastParameter = Exchange.declare(Rule{
		"multicast-parameter", Error, "RFC 5404 §7.2.1",
		"A multicast answer stays within the group's parameters, such as interleaving and max-red.",
		"Return the offered value, or leave the format out.",
	})
)
