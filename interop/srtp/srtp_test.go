package srtp

import (
	"bytes"
	"net/netip"
	"regexp"
	"slices"
	"testing"

	"github.com/pion/rtp"
	"github.com/pion/srtp/v3"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

var profiles = map[policy.Suite]srtp.ProtectionProfile{
	policy.AES128SHA80: srtp.ProtectionProfileAes128CmHmacSha1_80,
	policy.AES128SHA32: srtp.ProtectionProfileAes128CmHmacSha1_32,
	policy.AES256SHA80: srtp.ProtectionProfileAes256CmHmacSha1_80,
	policy.AES256SHA32: srtp.ProtectionProfileAes256CmHmacSha1_32,
	policy.AES128GCM:   srtp.ProtectionProfileAeadAes128Gcm,
	policy.AES256GCM:   srtp.ProtectionProfileAeadAes256Gcm,
}

func TestSuitesAreProfiles(t *testing.T) {
	pol, err := policy.New(policy.Codecs("PCMU"), policy.SRTP(policy.Required))
	require.NoError(t, err)
	suites := slices.Collect(pol.SRTPSuites())
	require.Len(t, suites, len(profiles))

	size := func(n int, err error) int {
		require.NoError(t, err)
		return n
	}
	for _, suite := range suites {
		profile := srtp.ProtectionProfile(suite)
		require.Equal(t, profiles[suite], profile, suite)
		key, salt, tag := suite.Sizes()
		require.Equal(t, size(profile.KeyLen()), key, suite)
		require.Equal(t, size(profile.SaltLen()), salt, suite)
		require.Equal(t, size(profile.AuthTagRTPLen())+size(profile.AEADAuthTagLen()), tag, suite)
	}
}

func TestKeysCarryAPacket(t *testing.T) {
	for suite := range profiles {
		t.Run(suite.String(), func(t *testing.T) {
			caller, callee := exchange(t, suite, "")
			require.False(t, bytes.Equal(caller.Send.Master, callee.Send.Master), "one key for both directions")
			roundTrip(t, suite, caller.Send, callee.Receive[0])
			roundTrip(t, suite, callee.Send, caller.Receive[0])
		})
	}
}

// The engine never offers an MKI, so the test adds one to the offer (RFC 4568 §6.1).
func TestKeyWithMKI(t *testing.T) {
	caller, callee := exchange(t, policy.AES128SHA80, "|2^20|258:4")
	key := caller.Send
	key.MKI = []byte{0, 0, 1, 2}
	require.Equal(t, key.MKI, callee.Receive[0].MKI)
	roundTrip(t, policy.AES128SHA80, key, callee.Receive[0])
}

// exchange negotiates a suite, with keySuffix after the offered key.
func exchange(t *testing.T, suite policy.Suite, keySuffix string) (caller, callee *negotiate.SRTP) {
	t.Helper()
	pol, err := policy.New(policy.Codecs("PCMU"), policy.SRTP(policy.Required), policy.SRTPSuites(suite))
	require.NoError(t, err)
	offerer := negotiate.NewSession(pol, negotiate.At(netip.MustParseAddrPort("127.0.0.1:5004")))
	answerer := negotiate.NewSession(pol, negotiate.At(netip.MustParseAddrPort("127.0.0.1:6004")))

	offer, err := offerer.Offer()
	require.NoError(t, err)
	offer, err = negotiate.Parse(regexp.MustCompile(`inline:\S+`).ReplaceAll(offer.Bytes(), []byte("${0}"+keySuffix)))
	require.NoError(t, err)
	answer, err := answerer.Answer(offer)
	require.NoError(t, err)
	answer, err = negotiate.Parse(answer.Bytes())
	require.NoError(t, err)
	require.NoError(t, offerer.Accept(answer))

	caller, callee = offerer.Streams()[0].SRTP, answerer.Streams()[0].SRTP
	require.Equal(t, suite, caller.Suite)
	require.Equal(t, suite, callee.Suite)
	return caller, callee
}

func roundTrip(t *testing.T, suite policy.Suite, send, receive negotiate.Key) {
	t.Helper()
	context := func(key negotiate.Key) *srtp.Context {
		c, err := srtp.CreateContext(key.Master, key.Salt, srtp.ProtectionProfile(suite), srtp.MasterKeyIndicator(key.MKI))
		require.NoError(t, err)
		return c
	}
	packet := rtp.Packet{Header: rtp.Header{Version: 2, SequenceNumber: 1, SSRC: 1}, Payload: []byte("twenty milliseconds of audio")}
	plain, err := packet.Marshal()
	require.NoError(t, err)

	sealed, err := context(send).EncryptRTP(nil, plain, nil)
	require.NoError(t, err)
	_, _, tag := suite.Sizes()
	require.Len(t, sealed, len(plain)+len(send.MKI)+tag)
	require.False(t, bytes.Contains(sealed, packet.Payload))

	opened, err := context(receive).DecryptRTP(nil, sealed, nil)
	require.NoError(t, err)
	require.Equal(t, plain, opened)
}
