package rule

// The rules for mids and groups.
var (
	MidSyntax = Description.declare(Rule{
		"mid-syntax", Error, "RFC 5888 §4",
		"An a=mid is one token.",
		"Use a few letters or digits.",
	})
	MidRepeated = Description.declare(Rule{
		"mid-repeated", Error, "RFC 5888 §4",
		"No two sections have the same mid.",
		"Give each section its own.",
	})
	MidMissing = Description.declare(Rule{
		"mid-missing", Error, "RFC 5888 §6",
		"If a description groups sections, every section has a mid.",
		"Add a=mid to the section.",
	})
	GroupMid = Description.declare(Rule{
		"group-mid", Warning, "RFC 5888 §6",
		"An a=group lists mids of the description, each once. A receiver ignores a group with an unknown mid.",
		"List only the mids of the sections, once each.",
	})
	BundleOverlap = Description.declare(Rule{
		"bundle-overlap", Error, "RFC 9143 §5",
		"A section is in one BUNDLE group at most.",
		"Remove the mid from all the groups but one.",
	})
	BundleOnlyMisused = Description.declare(Rule{
		"bundle-only-misused", Warning, "RFC 9143 §6",
		"a=bundle-only is for a section of a BUNDLE group that has port 0.",
		"List the mid in the group and set the port to 0, or remove the attribute.",
	})
	BundleOnlyTag = Description.declare(Rule{
		"bundle-only-tag", Error, "RFC 9143 §7.2.1",
		"The first mid of a BUNDLE group is not that of a bundle-only section.",
		"Put a section with a port first in the group.",
	})
	BundlePayloadType = Description.declare(Rule{
		"bundle-payload-type", Error, "RFC 9143 §9.1.1",
		"A payload type has one meaning in a BUNDLE group.",
		"Give one of the two formats another number.",
	})
	BundleExtensionID = Description.declare(Rule{
		"bundle-extmap-id", Error, "RFC 9143 §12",
		"A header extension ID has one meaning in a BUNDLE group.",
		"Give one of the two extensions another ID.",
	})
	BundleRTCPMux = Description.declare(Rule{
		"bundle-rtcp-mux", Error, "RFC 9143 §9.3",
		"Bundled RTP has a=rtcp-mux, in its own section or in the group's first.",
		"Add a=rtcp-mux.",
	})
)

// The rule for mids in later offers.
var (
	MidChanged = Dialog.declare(Rule{
		"mid-changed", Warning, "RFC 5888 §9.1",
		"A stream keeps its mid in later offers. Browsers insist on it.",
		"Keep the mid, or disable the section and reuse it in a later offer.",
	})
)
