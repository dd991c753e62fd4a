package rule

// The rules for a=crypto.
var (
	CryptoSyntax = Description.declare(Rule{
		"crypto-syntax", Error, "RFC 4568 §9.1",
		"An a=crypto reads TAG SUITE inline:KEY.",
		"Write a tag of up to 9 digits, the name of a suite, and the key after inline:.",
	})
	CryptoKey = Description.declare(Rule{
		"crypto-key", Error, "RFC 4568 §6.1",
		"A key has the length of its suite, a lifetime of at most 2^48, and an MKI that fits its length.",
		"Encode the master key and salt together in base64, then add |LIFETIME and |MKI:LENGTH if needed.",
	})
	CryptoAtSession = Description.declare(Rule{
		"crypto-at-session", Error, "RFC 4568 §4",
		"An a=crypto stands in a media section.",
		"Give each secure section a line with a key of its own.",
	})
	CryptoKeyRepeated = Description.declare(Rule{
		"crypto-key-repeated", Error, "RFC 4568 §6.1",
		"Each master key of a description is unique.",
		"Draw a new key for each line.",
	})
	CryptoTagRepeated = Description.declare(Rule{
		"crypto-tag-repeated", Error, "RFC 4568 §4.1",
		"Each a=crypto of a section has a tag of its own.",
		"Number the lines 1, 2, 3.",
	})
	CryptoSessionParameter = Description.declare(Rule{
		"crypto-session-parameter", Error, "RFC 4568 §6.3.7",
		"A session parameter is a registered one, or starts with a dash.",
		"Remove the parameter, or put a dash before it.",
	})
	AnswerCryptoMissing = Exchange.declare(Rule{
		"answer-crypto-missing", Error, "RFC 4568 §5.1.2",
		"An answer accepts one of the offered a=crypto lines of a secure stream, or rejects the stream.",
		"Answer with the tag and suite of one line and a key of your own, or with port 0.",
	})
	AnswerCryptoChoice = Exchange.declare(Rule{
		"answer-crypto-choice", Error, "RFC 4568 §5.1.2",
		"An answer has exactly one a=crypto, with the tag and the suite of an offered one.",
		"Copy the tag and the suite from the line that you accept, and write no other.",
	})
	AnswerCryptoKeyReused = Exchange.declare(Rule{
		"answer-crypto-key-reused", Error, "RFC 4568 §7.1.2",
		"The master key of an answer differs from those of the offer.",
		"Draw a key of your own instead of copying the line.",
	})
)
