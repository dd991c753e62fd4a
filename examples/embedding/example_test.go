package embedding_test

import (
	"fmt"
	"net/netip"
	"strings"

	"github.com/pion/rtp"
	"github.com/pion/srtp/v3"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func side(host string, opts ...policy.Option) *negotiate.Session {
	pol, rtpAddress := must(policy.New(opts...)), netip.MustParseAddrPort(host+":4000")
	session := negotiate.NewSession(pol, negotiate.At(rtpAddress))
	return session
}

func exchange(offerer, answerer *negotiate.Session) {
	check(offerer.Accept(must(answerer.Answer(must(offerer.Offer())))))
}

type reply struct {
	Status  int
	Warning string
	Body    []byte
}

func respond(session *negotiate.Session, offer *negotiate.Description) reply {
	answer, err := session.Answer(offer)
	if err != nil {
		why := negotiate.SIPRefusalFor(err)
		return reply{Status: why.Status, Warning: why.Warning("pbx.example.com")}
	}
	return reply{Status: 200, Body: answer.Bytes()}
}

func Example_refusal() {
	alice, bob := side("192.0.2.1", policy.Codecs("PCMU")), side("192.0.2.2", policy.Codecs("PCMA"))
	offer := must(alice.Offer())
	refused := respond(bob, offer)
	fmt.Println(refused.Status, refused.Warning[:3])
	fmt.Println(respond(alice, must(bob.Offer())).Status)
	// Output:
	// 488 305
	// 491
}

func Example_hold() {
	session, peer := side("192.0.2.1"), side("192.0.2.2")
	exchange(session, peer)
	session.Hold()
	offer, err := session.Offer()
	check(err)
	check(session.Accept(must(peer.Answer(offer))))
	exchange(peer, session)
	fmt.Println(session.Streams()[0].Direction, peer.Streams()[0].Direction)
	// Output: sendonly recvonly
}

func Example_forks() {
	offered, forks := side("192.0.2.1"), map[string]*negotiate.Session{}
	onResponse := func(status int, toTag string, answer *negotiate.Description) error {
		fork, known := forks[toTag]
		if !known {
			fork = offered.Clone()
			forks[toTag] = fork
		}
		if status < 200 {
			return fork.AcceptProvisional(answer)
		}
		return fork.Accept(answer)
	}
	offer := must(offered.Offer())
	check(onResponse(183, "desk", must(side("192.0.2.2").Answer(offer))))
	check(onResponse(200, "mobile", must(side("192.0.2.3").Answer(offer))))
	fmt.Println(forks["desk"].Streams()[0].Peer, forks["mobile"].Streams()[0].Peer)
	// Output: 192.0.2.2:4000 192.0.2.3:4000
}

func contexts(stream negotiate.Stream) (*srtp.Context, *srtp.Context, error) {
	keys := stream.SRTP
	profile := srtp.ProtectionProfile(keys.Suite)
	out, err := srtp.CreateContext(keys.Send.Master, keys.Send.Salt, profile)
	if err != nil {
		return nil, nil, err
	}
	peer := keys.Receive[0]
	in, err := srtp.CreateContext(peer.Master, peer.Salt, profile,
		srtp.MasterKeyIndicator(peer.MKI), srtp.SRTPReplayProtection(64))
	return out, in, err
}

func Example_srtp() {
	alice, bob := side("192.0.2.1", policy.SRTP(policy.Required)), side("192.0.2.2", policy.SRTP(policy.Optional))
	exchange(alice, bob)
	out, _, err := contexts(alice.Streams()[0])
	check(err)
	_, in, err := contexts(bob.Streams()[0])
	check(err)
	packet := rtp.Packet{Header: rtp.Header{Version: 2}, Payload: []byte("hello")}
	sealed := must(out.EncryptRTP(nil, must(packet.Marshal()), nil))
	check(packet.Unmarshal(must(in.DecryptRTP(nil, sealed, nil))))
	fmt.Println(string(packet.Payload))
	// Output: hello
}

func Example_fax() {
	session, peer := side("192.0.2.1", policy.Fax(policy.DefaultT38())), side("192.0.2.2", policy.Fax(policy.DefaultT38()))
	exchange(session, peer)
	offer, err := session.Offer(negotiate.Replace(0, mediatype.Image))
	check(err)
	check(session.Accept(must(peer.Answer(offer))))
	stream := session.Streams()[0]
	fmt.Println(stream.Changed, stream.Fax.MaxBitRate)
	// Output: started 14400
}

func Example_quirks() {
	session, pol := side("192.0.2.1"), must(policy.New())
	exchange(session, side("192.0.2.2"))
	legacy, err := pol.With(policy.Quirks(policy.ZeroAddressHold, policy.SingleCodec))
	check(err)
	session.SetPolicy(legacy)
	session.Hold()
	fmt.Println(strings.Contains(must(session.Offer()).String(), "c=IN IP4 0.0.0.0"))
	// Output: true
}

func offerCallee(base *policy.Policy, callerOffer *negotiate.Description, calleeSide netip.AddrPort) (*negotiate.Session, *negotiate.Description, error) {
	mirrored, err := negotiate.Mirror(base, callerOffer)
	if err != nil {
		return nil, nil, err
	}
	calleeLeg := negotiate.NewSession(mirrored, negotiate.At(calleeSide))
	offer, err := calleeLeg.Offer()
	return calleeLeg, offer, err
}

func answerCaller(base *policy.Policy, callerLeg, calleeLeg *negotiate.Session, callerOffer *negotiate.Description) (*negotiate.Description, error) {
	agreed, err := calleeLeg.Mirror(base)
	if err != nil {
		return nil, err
	}
	callerLeg.SetPolicy(agreed)
	return callerLeg.Answer(callerOffer)
}

func Example_b2bua() {
	caller, callee := side("192.0.2.1", policy.Codecs("G722", "PCMA")), side("192.0.2.2", policy.Codecs("PCMU", "PCMA"))
	base, callerOffer := must(policy.New()), must(caller.Offer())
	calleeLeg, offer, err := offerCallee(base, callerOffer, netip.MustParseAddrPort("192.0.2.9:5000"))
	check(err)
	check(calleeLeg.Accept(must(callee.Answer(offer))))
	check(caller.Accept(must(answerCaller(base, side("192.0.2.9"), calleeLeg, callerOffer))))
	for _, format := range caller.Streams()[0].Formats {
		fmt.Println(format.Name)
	}
	// Output: PCMA
}
