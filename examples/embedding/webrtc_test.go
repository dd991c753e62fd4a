package embedding_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

func TestEveryWebRTCSnippetIsInAnExample(t *testing.T) {
	words := func(text []byte) string { return strings.Join(strings.Fields(string(text)), " ") }
	examples := words(must(os.ReadFile("webrtc_test.go")))
	snippets := regexp.MustCompile("(?s)```go\\s(.*?)```").FindAllSubmatch(must(os.ReadFile("../../docs/webrtc.md")), -1)
	require.NotEmpty(t, snippets)
	for _, snippet := range snippets {
		require.Truef(t, strings.Contains(examples, words(snippet[1])), "webrtc_test.go lacks:\n%s", snippet[1])
	}
}

// endpoint returns a session whose certificate is its ufrag: only the hash matters here.
func endpoint(ufrag string) *negotiate.Session {
	password, certificate := strings.Repeat(ufrag, 6), []byte(ufrag)
	candidates := []string{"1 1 udp 2130706431 192.0.2.1 5000 typ host"}

	session := negotiate.NewSession(must(policy.Preset("webrtc")),
		negotiate.LocalICE(negotiate.ICEAgent{
			Ufrag: ufrag, Password: negotiate.Secret(password), Candidates: candidates, Complete: true,
		}),
		negotiate.LocalFingerprints(negotiate.FingerprintOf(certificate)))
	return session
}

func Example_webRTCAnswer() {
	browser, session := endpoint("browser"), endpoint("server")
	body, peerCertificate := must(browser.Offer()).Bytes(), []byte("browser")

	answer := must(session.Answer(must(negotiate.Parse(body))))
	check(browser.Accept(answer))

	for _, stream := range session.Streams() {
		if stream.Rejected == nil && stream.TransportIndex == stream.Index { // once for each transport
			fmt.Println(stream.ICE.Peer.Ufrag, stream.ICE.Controlling, stream.DTLS.Client)
			check(stream.DTLS.Verify(peerCertificate)) // in the handshake
		}
	}
	// Output: browser false true
}

func Example_webRTCReoffer() {
	browser, session := endpoint("browser"), endpoint("server")
	exchange(browser, session)

	offer := must(session.Offer(negotiate.Remove(0), negotiate.Add(mediatype.Video)))
	check(session.Accept(must(browser.Answer(offer))))
	for _, stream := range session.Streams() {
		fmt.Println(stream.Mid, stream.Changed.Has(negotiate.Started), stream.Changed.Has(negotiate.Stopped))
	}
	fmt.Println("tag:", session.Streams()[2].TransportIndex)
	// Output:
	// 0 false true
	// 1 false false
	// 2 true false
	// tag: 1
}

func Example_webRTCRestart() {
	browser, session := endpoint("browser"), endpoint("server")
	exchange(browser, session)
	must(session.Answer(must(browser.Offer(negotiate.Renew(0)))))
	stream := session.Streams()[0]
	restart := func(local, peer negotiate.ICEAgent) {
		fmt.Println(local.Ufrag != "server", peer.Ufrag != "browser", stream.Changed.Has(negotiate.SendKeyChanged))
	}

	if stream.Changed.Has(negotiate.ICERestarted) {
		restart(stream.ICE.Local, stream.ICE.Peer) // both have new credentials
	}
	// Output: true true false
}
