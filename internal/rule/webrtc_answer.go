package rule

// The rules for BUNDLE, DTLS, header extensions and simulcast in an answer.
var (
	AnswerMid = Exchange.declare(Rule{
		"answer-mid", Error, "RFC 5888 §9.1",
		"Each section of an answer keeps the a=mid of the offered one.",
		"Copy the a=mid line.",
	})
	AnswerBundle = Exchange.declare(Rule{
		"answer-bundle", Error, "RFC 9143 §7.3",
		"An answer bundles only accepted sections that were offered in one group, and does not move a bundle-only section out.",
		"List the mids that you accept from the offered group, and reject a bundle-only section that you do not list.",
	})
	AnswerFingerprint = Exchange.declare(Rule{
		"answer-fingerprint-missing", Error, "RFC 8842 §5.3",
		"An answer that accepts DTLS has a fingerprint.",
		"Add a=fingerprint with the SHA-256 of your certificate.",
	})
	AnswerSetup = Exchange.declare(Rule{
		"answer-setup", Error, "RFC 8842 §5.3",
		"An answer takes the DTLS role, active or passive, that the offer leaves to it.",
		"Answer actpass and passive with active, and active with passive.",
	})
	AnswerExtensionID = Exchange.declare(Rule{
		"answer-extmap-id", Error, "RFC 8285 §7",
		"An answer keeps the ID that the offer gave a header extension.",
		"Use the ID from the offer.",
	})
)
