package rule

// The rules for ICE and DTLS attributes.
var (
	ICECredentialsMissing = Description.declare(Rule{
		"ice-credentials-missing", Error, "RFC 8839 §5.4",
		"A stream that uses ICE has both a=ice-ufrag and a=ice-pwd.",
		"Add the missing line to the section, its group's first section or the session.",
	})
	ICECredentialsSyntax = Description.declare(Rule{
		"ice-credentials-syntax", Error, "RFC 8839 §5.4",
		"A ufrag is sent with 4 to 32 characters, and a password with 22 to 256: letters, digits, + and /.",
		"Generate a random value of that length from those characters.",
	})
	CandidateSyntax = Description.declare(Rule{
		"ice-candidate-syntax", Error, "RFC 8839 §5.1",
		"An a=candidate has a foundation, component, transport, priority, address, port and type, and then names with values.",
		"Write the line as the ICE agent gives it.",
	})
	FingerprintMissing = Description.declare(Rule{
		"fingerprint-missing", Error, "RFC 8842 §5.2",
		"An offer of DTLS has a fingerprint.",
		"Add a=fingerprint with the SHA-256 of your certificate.",
	})
	FingerprintSyntax = Description.declare(Rule{
		"fingerprint-syntax", Error, "RFC 8122 §5",
		"An a=fingerprint has the name of a hash and a whole digest, as pairs of upper-case hex digits between colons.",
		"Write every octet of the digest in that form.",
	})
	FingerprintHash = Description.declare(Rule{
		"fingerprint-hash", Error, "RFC 8122 §5",
		"A fingerprint is not made with MD2 or MD5.",
		"Use sha-256.",
	})
	SetupValue = Description.declare(Rule{
		"setup-value", Error, "RFC 4145 §4",
		"An a=setup is active, passive, actpass or holdconn, and for DTLS never holdconn.",
		"Write actpass in an offer, and active or passive in an answer.",
	})
	SetupOffer = Description.declare(Rule{
		"setup-offer", Warning, "RFC 8842 §5.2",
		"An offer of DTLS has a=setup:actpass. Answerers accept other roles only for the sake of older peers.",
		"Write a=setup:actpass.",
	})
	TLSIDSyntax = Description.declare(Rule{
		"tls-id-syntax", Error, "RFC 8842 §4",
		"An a=tls-id has 20 to 255 characters: letters, digits, +, /, - and _.",
		"Generate a random value of that length from those characters.",
	})
	SCTPPort = Description.declare(Rule{
		"sctp-port", Error, "RFC 8841 §5.2",
		"A section of SCTP over DTLS has an a=sctp-port from 0 to 65535, without leading zeros.",
		"Write a=sctp-port:5000, or the port that you use.",
	})
)

// The rules for ICE and DTLS in later exchanges.
var (
	ICERestartPartial = Dialog.declare(Rule{
		"ice-restart-partial", Error, "RFC 8839 §4.4.1.1.1",
		"The ufrag and the password change together or not at all.",
		"Change both to restart ICE, and otherwise keep both.",
	})
	ICERestartIgnored = Dialog.declare(Rule{
		"ice-restart-ignored", Error, "RFC 8839 §4.4.2.1",
		"The answer to an ICE restart has a new ufrag and a new password.",
		"Restart your own agent, and answer with its new credentials.",
	})
	ICERestartUnasked = Dialog.declare(Rule{
		"ice-restart-unasked", Error, "RFC 9429 §5.3.2",
		"An answer keeps its ICE credentials unless the offer restarts ICE.",
		"Keep the credentials, and restart ICE with an offer of your own.",
	})
	DTLSRoleChanged = Dialog.declare(Rule{
		"dtls-role-changed", Error, "RFC 8842 §5.3",
		"The DTLS roles stay while the fingerprints, the tls-ids and the transport do.",
		"Answer with the role that you already have.",
	})
)
