package rule

// The rules for RTCP, header extensions, sources and simulcast.
var (
	RTCPSyntax = Description.declare(Rule{
		"rtcp-syntax", Error, "RFC 3605 §2.1",
		"An a=rtcp has a port, and may have an address after it.",
		"Write a=rtcp:PORT or a=rtcp:PORT IN IP4 ADDRESS.",
	})
	RTCPMuxPayloadType = Description.declare(Rule{
		"rtcp-mux-payload-type", Error, "RFC 5761 §4",
		"With rtcp-mux, payload types 64 to 95 are not used, because they look like RTCP.",
		"Use a number from 96 to 127, or from 35 to 63.",
	})
	FeedbackSyntax = Description.declare(Rule{
		"rtcp-fb-syntax", Error, "RFC 4585 §4.2",
		"An a=rtcp-fb has a payload type or *, and then a kind of feedback.",
		"Write a line such as a=rtcp-fb:96 nack pli.",
	})
	FeedbackUnlisted = Description.declare(Rule{
		"rtcp-fb-unlisted", Warning, "RFC 4585 §4.2",
		"An a=rtcp-fb is for a payload type of its m= line.",
		"Remove the line along with its format.",
	})
	ExtMapSyntax = Description.declare(Rule{
		"extmap-syntax", Error, "RFC 8285 §8",
		"An a=extmap has an ID, perhaps a direction, and a URI.",
		"Write a=extmap:ID URI or a=extmap:ID/DIRECTION URI.",
	})
	ExtMapRange = Description.declare(Rule{
		"extmap-range", Error, "RFC 8285 §5",
		"A header extension ID is from 1 to 256, or from 4096 to 4351 to let the answerer choose.",
		"Use an ID from 1 to 14, which fits the one-byte header.",
	})
	ExtMapRepeated = Description.declare(Rule{
		"extmap-repeated", Error, "RFC 8285 §5",
		"A stream has each header extension ID once, and each URI once with the same attributes.",
		"Remove one of the lines, or give it another ID.",
	})
	ExtMapDirection = Description.declare(Rule{
		"extmap-direction", Warning, "RFC 8285 §7",
		"A header extension does not go only the way that its stream does not. The RFC calls that an error, but Firefox writes it.",
		"Remove the extension, or its direction.",
	})
	MSIDSyntax = Description.declare(Rule{
		"msid-syntax", Error, "RFC 8830 §2",
		"An a=msid has one or two tokens of at most 64 characters.",
		"Write a=msid:STREAM TRACK, with - for no stream.",
	})
	SSRCSyntax = Description.declare(Rule{
		"ssrc-syntax", Error, "RFC 5576 §4.1",
		"An a=ssrc has a 32-bit decimal number and an attribute; an a=ssrc-group has semantics and at least one such number.",
		"Write a=ssrc:NUMBER cname:NAME or a=ssrc-group:FID NUMBER NUMBER.",
	})
	SSRCCNAME = Description.declare(Rule{
		"ssrc-cname-missing", Error, "RFC 5576 §6.1",
		"Each source with an a=ssrc line has a cname.",
		"Add a=ssrc:NUMBER cname:NAME.",
	})
	SSRCUndeclared = Description.declare(Rule{
		"ssrc-group-undeclared", Error, "RFC 5576 §4.2",
		"Each source in an a=ssrc-group has an a=ssrc line in the section.",
		"Add a=ssrc:NUMBER cname:NAME, or remove the group.",
	})
	RIDSyntax = Description.declare(Rule{
		"rid-syntax", Error, "RFC 8851 §10",
		"An a=rid has a name and send or recv, and may have payload types and restrictions.",
		"Write a line such as a=rid:h send pt=96;max-width=1280.",
	})
	RIDRepeated = Description.declare(Rule{
		"rid-repeated", Error, "RFC 8851 §6.1",
		"No two a=rid lines of a section have the same name.",
		"Give each its own.",
	})
	SimulcastSyntax = Description.declare(Rule{
		"simulcast-syntax", Error, "RFC 8853 §5.1",
		"An a=simulcast has send, recv or both, each once and with a list of rids.",
		"Write a line such as a=simulcast:send h;m;l.",
	})
	SimulcastRepeated = Description.declare(Rule{
		"simulcast-repeated", Error, "RFC 8853 §5.2",
		"A section has one a=simulcast at most, which names each rid once.",
		"List every rid once, in one line.",
	})
	SimulcastRID = Description.declare(Rule{
		"simulcast-rid-undefined", Error, "RFC 8853 §5.2",
		"Each rid in an a=simulcast has an a=rid line with the same direction.",
		"Add the a=rid line, or remove the rid from the list.",
	})
)

// The rule for header extensions in later offers.
var (
	ExtMapRemapped = Dialog.declare(Rule{
		"extmap-remapped", Error, "RFC 8285 §7",
		"An agreed header extension keeps its ID, and the ID keeps its meaning.",
		"Keep the agreed IDs, and give a new extension an unused one.",
	})
)
