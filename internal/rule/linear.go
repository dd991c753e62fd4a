package rule

// ChannelOrder is the rule for linear audio in an order other than the profile's.
var ChannelOrder = Description.declare(Rule{
	"channel-order", Error, "RFC 3190 §7",
	"A channel-order names as many channels as a=rtpmap has, and is absent with fewer than four.",
	"Correct the order or the count, or leave channel-order out for the order of RFC 3551.",
})
