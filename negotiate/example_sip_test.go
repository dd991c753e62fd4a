package negotiate_test

import (
	"fmt"
	"net/netip"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// call returns the two ends of an established call.
func call(opts ...policy.Option) (alice, bob *negotiate.Session) {
	pol := must(policy.New(append(opts, policy.Codecs("PCMU"))...))
	alice = negotiate.NewSession(pol, negotiate.At(netip.MustParseAddrPort("192.0.2.10:5004")))
	bob = negotiate.NewSession(pol, negotiate.At(netip.MustParseAddrPort("192.0.2.20:6004")))
	if err := alice.Accept(must(bob.Answer(must(alice.Offer())))); err != nil {
		panic(err)
	}
	return alice, bob
}

func ExampleSession_Hold() {
	alice, bob := call()
	alice.Hold()
	must(bob.Answer(must(alice.Offer())))
	audio := bob.Streams()[0]
	fmt.Println(audio.Changed, "is now", audio.Direction)
	// Output: direction is now recvonly
}

func ExampleSession_Refresh() {
	alice, bob := call(policy.SRTP(policy.Required))
	must(bob.Answer(must(alice.Refresh())))
	fmt.Println(bob.Streams()[0].Changed)
	// Output: nothing
}

func ExampleSRTP() {
	alice, _ := call(policy.SRTP(policy.Required))
	keys := alice.Streams()[0].SRTP
	fmt.Println(keys.Suite, len(keys.Send.Master), keys.Send.Master)
	// Output: AES_CM_128_HMAC_SHA1_80 16 ***
}

func ExampleReplace() {
	alice, bob := call(policy.Fax(policy.DefaultT38()))
	must(bob.Answer(must(alice.Offer(negotiate.Replace(0, mediatype.Image)))))
	fax := bob.Streams()[0].Fax
	fmt.Println(fax.MaxBitRate, fax.ErrorCorrection)
	// Output: 14400 redundancy
}

func ExampleSIPRefusalFor() {
	alice, bob := call()
	must(alice.Offer())
	_, err := alice.Answer(must(bob.Offer()))
	refusal := negotiate.SIPRefusalFor(err)
	fmt.Println(refusal.Status, refusal.Phrase)
	// Output: 491 Request Pending
}

func ExampleMirror() {
	allowed := must(policy.New(policy.Codecs("PCMU", "PCMA")))
	pol := must(negotiate.Mirror(allowed, must(negotiate.Parse([]byte(roomOffer)))))
	otherLeg := negotiate.NewSession(pol, negotiate.At(netip.MustParseAddrPort("192.0.2.20:6004")))
	fmt.Println(must(otherLeg.Offer()).Pion().MediaDescriptions[0].MediaName)
	// Output: audio 6004 RTP/AVP 8
}
