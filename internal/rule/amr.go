package rule

// The rules for an answer with AMR or AMR-WB.
var (
	AMRModeSet = Exchange.declare(Rule{
		"amr-mode-set", Error, "RFC 4867 §8.3.1",
		"An answer returns the offered mode-set, and adds one only to a unicast offer that has none.",
		"Copy mode-set from the offer, or leave the format out.",
	})
	AMRModeChangePeriod = Exchange.declare(Rule{
		"amr-mode-change-period", Error, "RFC 4867 §8.3.1",
		"An answer has mode-change-period=2 only if the offer shows that its sender can keep it.",
		"Leave out the parameter or, if you need it, the format.",
	})
)
