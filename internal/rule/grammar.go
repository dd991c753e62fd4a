package rule

// The rules of SDP's own grammar, which the reader notes.
var (
	Encoding = Description.declare(Rule{
		ID: "sdp-encoding", Severity: Warning, Cite: "RFC 8866 §5",
		Summary: "A description is UTF-8 text with no byte order mark or terminator.",
		Fix:     "Save it as plain UTF-8.",
	})
	LineEnding = Description.declare(Rule{
		ID: "sdp-line-ending", Severity: Note, Cite: "RFC 8866 §5",
		Summary: "Lines end with CRLF.",
		Fix:     "End each line with CRLF.",
	})
	LastLineEnding = Description.declare(Rule{
		ID: "sdp-last-line-ending", Severity: Warning, Cite: "RFC 8866 §9",
		Summary: "The last line ends with CRLF, like the others.",
		Fix:     "Add CRLF after the last line.",
	})
	Indentation = Description.declare(Rule{
		ID: "sdp-indentation", Severity: Warning, Cite: "RFC 8866 §5",
		Summary: "A line starts with its type letter.",
		Fix:     "Remove the indentation.",
	})
	TrailingSpace = Description.declare(Rule{
		ID: "sdp-trailing-space", Severity: Warning, Cite: "RFC 8866 §9",
		Summary: "No white space follows the last subfield of a line.",
		Fix:     "Remove the white space before the line ending.",
	})
	BlankLine = Description.declare(Rule{
		ID: "sdp-blank-line", Severity: Warning, Cite: "RFC 8866 §9",
		Summary: "A description has no blank lines.",
		Fix:     "Remove the blank lines.",
	})
	ControlCharacter = Description.declare(Rule{
		ID: "sdp-control-character", Severity: Warning, Cite: "RFC 8866 §9",
		Summary: "Lines hold printable text.",
		Fix:     "Remove the control character.",
	})
	Charset = Description.declare(Rule{
		ID: "sdp-charset", Severity: Error, Cite: "RFC 8866 §5",
		Summary: "Text is UTF-8, unless a=charset names another character set.",
		Fix:     "Write the text in UTF-8.",
	})
	LineSyntax = Description.declare(Rule{
		ID: "sdp-line-syntax", Severity: Error, Cite: "RFC 8866 §5",
		Summary: "Each line has the form <type>=<value>.",
		Fix:     "Remove the line, or join it to the one that it was wrapped from.",
	})
	LineType = Description.declare(Rule{
		ID: "sdp-line-type", Severity: Error, Cite: "RFC 8866 §5",
		Summary: "The type of a line is one of the lower-case letters that SDP defines.",
		Fix:     "Use a defined letter; put extensions in a= lines.",
	})
	Spacing = Description.declare(Rule{
		ID: "sdp-spacing", Severity: Error, Cite: "RFC 8866 §9",
		Summary: "One space separates subfields, and none surrounds the equals sign.",
		Fix:     "Write one space between subfields and none elsewhere.",
	})
	LineOrder = Description.declare(Rule{
		ID: "sdp-line-order", Severity: Error, Cite: "RFC 8866 §5",
		Summary: "Lines come in the order v o s i u e p c b t r z k a, then m i c b k a for each section.",
		Fix:     "Move the line to its place.",
	})
	DuplicateField = Description.declare(Rule{
		ID: "sdp-duplicate-field", Severity: Error, Cite: "RFC 8866 §9",
		Summary: "A field that the grammar allows once appears once.",
		Fix:     "Remove the extra line.",
	})
	VersionField = Description.declare(Rule{
		ID: "sdp-version", Severity: Error, Cite: "RFC 8866 §5.1",
		Summary: "A description starts with v=0.",
		Fix:     "Make v=0 the first line.",
	})
	OriginField = Description.declare(Rule{
		ID: "sdp-origin", Severity: Error, Cite: "RFC 8866 §5.2",
		Summary: "The o= line has a user name, a numeric session ID and version, a network type, an address type and an address.",
		Fix:     "Write a line such as o=- 1 1 IN IP4 192.0.2.1.",
	})
	SessionName = Description.declare(Rule{
		ID: "sdp-session-name", Severity: Error, Cite: "RFC 8866 §5.3",
		Summary: "A description has one s= line, which is not empty.",
		Fix:     "Write s=- when there is no name.",
	})
	ConnectionField = Description.declare(Rule{
		ID: "sdp-connection", Severity: Error, Cite: "RFC 8866 §5.7",
		Summary: "A c= line has a network type, an address type and an address of that type.",
		Fix:     "Write a line such as c=IN IP4 192.0.2.1 or c=IN IP6 2001:db8::1.",
	})
	ConnectionNetwork = Description.declare(Rule{
		ID: "sdp-connection-network", Severity: Warning, Cite: "RFC 8866 §5.7",
		Summary: "Media can be sent only to an IP address or a host name.",
		Fix:     "Use IN IP4 or IN IP6.",
	})
	ConnectionMissing = Description.declare(Rule{
		ID: "sdp-connection-missing", Severity: Error, Cite: "RFC 8866 §5.7",
		Summary: "Each media section has a c= line, or the session has one.",
		Fix:     "Add a c= line.",
	})
	ConnectionSuffix = Description.declare(Rule{
		ID: "sdp-connection-suffix", Severity: Error, Cite: "RFC 8866 §5.7",
		Summary: "An IPv4 multicast address has a TTL of 0 to 255, an IPv6 one has none, and a unicast address has no slash.",
		Fix:     "Write 233.252.0.1/127 for IPv4 multicast; leave the TTL out otherwise.",
	})
	BandwidthField = Description.declare(Rule{
		ID: "sdp-bandwidth", Severity: Error, Cite: "RFC 8866 §5.8",
		Summary: "A b= line has a type, a colon and a whole number.",
		Fix:     "Write a line such as b=AS:64.",
	})
	TimeField = Description.declare(Rule{
		ID: "sdp-time", Severity: Error, Cite: "RFC 8866 §5.9",
		Summary: "A description has a t= line with a start and a stop time, each 0 or seconds since 1900.",
		Fix:     "Write t=0 0 for a session without bounds.",
	})
	RepeatField = Description.declare(Rule{
		ID: "sdp-repeat", Severity: Error, Cite: "RFC 8866 §5.10",
		Summary: "An r= line follows a t= line, and has an interval, a duration and offsets.",
		Fix:     "Write a line such as r=7d 1h 0 25h, or remove it.",
	})
	ZoneField = Description.declare(Rule{
		ID: "sdp-zone", Severity: Error, Cite: "RFC 8866 §5.11",
		Summary: "A z= line follows r= lines, and has pairs of a time and an offset.",
		Fix:     "Write a line such as z=3730928400 -1h, or remove it.",
	})
	KeyField = Description.declare(Rule{
		ID: "sdp-key-field", Severity: Error, Cite: "RFC 8866 §5.12",
		Summary: "The k= line is obsolete and is not sent.",
		Fix:     "Remove it; use DTLS-SRTP or a=crypto.",
	})
	AttributeField = Description.declare(Rule{
		ID: "sdp-attribute", Severity: Error, Cite: "RFC 8866 §5.13",
		Summary: "An attribute is a token, alone or with a colon and a value.",
		Fix:     "Write a=name or a=name:value.",
	})
	AttributeCase = Description.declare(Rule{
		ID: "sdp-attribute-case", Severity: Warning, Cite: "RFC 8866 §5",
		Summary: "Attribute names are written in their registered case.",
		Fix:     "Write the name in lower case.",
	})
	MediaField = Description.declare(Rule{
		ID: "sdp-media", Severity: Error, Cite: "RFC 8866 §5.14",
		Summary: "An m= line has a media type, a port, a protocol and at least one format, all made of tokens.",
		Fix:     "Write a line such as m=audio 49170 RTP/AVP 0; a rejected section needs a format too.",
	})
	PacketTimeValue = Description.declare(Rule{
		ID: "sdp-ptime", Severity: Error, Cite: "RFC 8866 §6.4",
		Summary: "A packet time is a positive number of milliseconds.",
		Fix:     "Write a value such as 20 or 2.5.",
	})
	PacketTimeIgnored = Description.declare(Rule{
		ID: "sdp-ptime-ignored", Severity: Warning, Cite: "RFC 8866 §6.4",
		Summary: "A level has one a=ptime and one a=maxptime at most, of a length that a packet can have.",
		Fix:     "Keep one line, with a value such as 20.",
	})
	DirectionRepeated = Description.declare(Rule{
		ID: "sdp-direction-repeated", Severity: Error, Cite: "RFC 8866 §6.7",
		Summary: "The session and each section have one direction attribute at most.",
		Fix:     "Keep one of sendrecv, sendonly, recvonly and inactive.",
	})
)
