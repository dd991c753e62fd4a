package negotiate_test

import (
	"net/netip"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/sdpneg/sdpneg/negotiate"
)

// RFC 6157 §4.1.
func TestEachSectionIsAnsweredInItsFamily(t *testing.T) {
	offer := fromPeer(t, 1, pcmuSection, "c=IN IP6 2001:db8::10", h261Section)
	dual := negotiate.NewSession(policyOf(t, "PCMU H261"), negotiate.At(here, here6))
	assert.Equal(t, []string{"c=IN IP6 2001:db8::20", "c=IN IP4 192.0.2.20"}, linesOf(mustAnswer(t, dual, offer), "c="))
	assert.Equal(t, "[2001:db8::10]:5004", dual.Streams()[0].Peer.String())
	assert.Equal(t, 1500-40-8-12, dual.Streams()[0].Send.Formats[0].MaxPayload)

	single := sessionOf(t, "PCMU H261")
	mustAnswer(t, single, offer)
	assert.Equal(t, []negotiate.Reason{negotiate.NoAddress, ""}, rejectionsOf(single.Streams()))
	assert.Equal(t, "RFC 6157 §4.1", single.Streams()[0].Rejected.Cite)
}

func TestPeersHostNameIsNotResolved(t *testing.T) {
	s := negotiate.NewSession(policyOf(t, "PCMU"), negotiate.At(here, here6))
	mustAnswer(t, s, fromPeer(t, 1, pcmuSection, "c=IN IP6 media.example.com"))
	assert.Equal(t, negotiate.Address{Name: "media.example.com", Port: 5004}, s.Streams()[0].Peer)
	assert.False(t, s.Streams()[0].Peer.AddrPort().IsValid())
	assert.Equal(t, here6, s.Streams()[0].Local.AddrPort())
}

func TestSectionWithoutAConnectionIsRejected(t *testing.T) {
	s := sessionOf(t, "PCMU H261")
	mustAnswer(t, s, parsed(t, strings.Replace(peerText(1, pcmuSection, h261Section, "c=IN IP4 192.0.2.11"), "c=IN IP4 192.0.2.10\r\n", "", 1)))
	assert.Equal(t, []negotiate.Reason{negotiate.NoAddress, ""}, rejectionsOf(s.Streams()))
}

func TestAtWritesPlainAddresses(t *testing.T) {
	for at, want := range map[string]string{"[::ffff:192.0.2.20]:6004": "c=IN IP4 192.0.2.20", "[fe80::1%eth0]:6004": "c=IN IP6 fe80::1"} {
		s := negotiate.NewSession(policyOf(t, "PCMU"), negotiate.At(netip.MustParseAddrPort(at)))
		assert.Equal(t, []string{want}, linesOf(mustOffer(t, s), "c="))
	}
}

// RFC 3264 §5.1: RTCP goes to the port one higher.
func TestNextStreamLeavesRoomForRTCP(t *testing.T) {
	s := negotiate.NewSession(policyOf(t, "PCMU H261"), negotiate.At(netip.MustParseAddrPort("192.0.2.20:6005")))
	assert.Equal(t, []string{"m=audio 6005 RTP/AVP 0", "m=video 6008 RTP/AVP 31"}, linesOf(mustOffer(t, s), "m="))
}

func TestHostsPortForOneStreamDoesNotStarveTheNext(t *testing.T) {
	s := sessionOf(t, "PCMU H261")
	s.Configure(editing(func(section *negotiate.Section) {
		if section.Index == 0 {
			section.Address.Port = 65534
		}
	}))
	mustAnswer(t, s, fromPeer(t, 1, pcmuSection, h261Section))
	assert.Equal(t, []negotiate.Reason{"", ""}, rejectionsOf(s.Streams()))
}

func TestSessionWithoutAnAddressOrAPolicy(t *testing.T) {
	for _, s := range []*negotiate.Session{negotiate.NewSession(policyOf(t, "PCMU")), negotiate.NewSession(nil, negotiate.At(here))} {
		offerRefused(t, s, negotiate.ErrHost)
		answerRefused(t, s, negotiate.ErrHost, fromPeer(t, 1, pcmuSection))
	}
}
