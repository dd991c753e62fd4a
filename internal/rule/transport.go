package rule

// The rules for RTCP and fax in an answer.
var (
	AnswerUnoffered = Exchange.declare(Rule{
		"answer-unoffered", Error, "RFC 5761 §5.1.1",
		"An answer turns on rtcp-mux, feedback and the like only if the offer has them.",
		"Remove the attribute, or offer it yourself later.",
	})
	AnswerFax = Exchange.declare(Rule{
		"answer-fax", Warning, "RFC 3264 §6.1",
		"A T.38 answer keeps the offered rate management, and does not raise the version or the bit rate.",
		"Answer with the offered T38FaxRateManagement, and with the lower of each pair of numbers.",
	})
)
