package negotiate_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

const handoverVariable = "SDPNEG_TEST_HANDOVER"

func handoverPolicy(t *testing.T) *policy.Policy {
	return policyOf(t, "PCMU PCMA", policy.SRTP(policy.Optional), policy.SRTPSuites(policy.AES128SHA80), policy.RTCPMux(policy.Optional))
}

// finishCall returns everything that a session says from its final answer on.
func finishCall(t *testing.T, s *negotiate.Session) string {
	final := fromPeer(t, 2, pcmuSection, sha80Line, "a=recvonly")
	acceptRefused(t, s, negotiate.ErrInvalidAnswer, fromPeer(t, 2, pcmuSection, "a=recvonly"))
	said := string(s.Pending().Bytes()) + s.Streams()[0].Peer.String()
	require.NoError(t, s.Accept(final))
	said += s.Streams()[0].Changed.String() + string(mustAnswer(t, s, fromPeer(t, 3, pcmuSection, sha80Line)).Bytes())
	s.Resume()
	return said + string(mustOffer(t, s).Bytes())
}

func TestCallContinuesInAnotherProcess(t *testing.T) {
	if path := os.Getenv(handoverVariable); path != "" {
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		s, err := negotiate.Restore(handoverPolicy(t), data)
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(path, []byte(finishCall(t, s)), 0o600))
		return
	}
	s := negotiate.NewSession(handoverPolicy(t), negotiate.At(here))
	mustAnswer(t, s, fromPeer(t, 1, pcmuSection, sha80Line))
	s.Hold()
	mustOffer(t, s)
	require.NoError(t, s.AcceptProvisional(fromPeer(t, 2, "m=audio 5008 RTP/AVP 8", sha80Line, "a=recvonly")))

	path := filepath.Join(t.TempDir(), "call")
	require.NoError(t, os.WriteFile(path, []byte(mustSave(t, s)), 0o600))
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$", "-test.timeout=30s")
	child.Env = append(os.Environ(), handoverVariable+"="+path)
	output, err := child.CombinedOutput()
	require.NoError(t, err, "%s", output)
	got, err := os.ReadFile(path)
	require.NoError(t, err)
	require.Equal(t, finishCall(t, s), string(got))
}
