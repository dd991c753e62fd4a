package negotiate_test

import (
	"fmt"
	"os"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// A signalling server answers a browser with the ICE agent and the certificate of its own transport.
func ExampleLocalICE() {
	session := negotiate.NewSession(must(policy.Preset("webrtc")),
		negotiate.LocalICE(negotiate.ICEAgent{
			Ufrag: "F7gI", Password: negotiate.Secret("x9cml/YzichV2+XlhiMu8g"), Lite: true,
			Candidates: []string{"1 1 udp 2130706431 192.0.2.20 6004 typ host"}, Complete: true,
		}),
		negotiate.LocalFingerprints(negotiate.FingerprintOf([]byte("the certificate, in DER"))))

	body := must(os.ReadFile("testdata/captured/chromium-av-data-offer.sdp"))
	must(session.Answer(must(negotiate.Parse(body))))
	for _, s := range session.Streams() {
		fmt.Println(s.Media, "on transport", s.TransportIndex, "controlling:", s.ICE.Controlling, "DTLS client:", s.DTLS.Client)
	}
	// Output:
	// audio on transport 0 controlling: false DTLS client: true
	// video on transport 0 controlling: false DTLS client: true
	// application on transport 0 controlling: false DTLS client: true
}

// After the handshake, the host checks that the peer is the one that the SDP named.
func ExampleDTLS_Verify() {
	pol, certificate := must(policy.Preset("webrtc")), []byte("Alice's certificate")
	alice := negotiate.NewSession(pol, negotiate.LocalFingerprints(negotiate.FingerprintOf(certificate)))
	bob := negotiate.NewSession(pol, negotiate.LocalFingerprints(negotiate.FingerprintOf([]byte("Bob's certificate"))))
	must(bob.Answer(must(alice.Offer())))

	dtls := bob.Streams()[0].DTLS
	fmt.Println(dtls.Verify(certificate))
	fmt.Println(dtls.Verify([]byte("another certificate")))
	// Output:
	// <nil>
	// the peer's certificate does not match the fingerprint in its SDP
}
