package peer_test

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/peer"
)

func ExampleOutput() {
	out, err := peer.Output(context.Background(), "", "go", "list", "net/netip")
	fmt.Printf("%q %v\n", out, err)
	// Output: "net/netip\n" <nil>
}

// verdict records how a test would have ended.
type verdict struct {
	testing.TB
	skipped, failed string
}

func (v *verdict) Skipf(format string, args ...any)  { v.skipped = fmt.Sprintf(format, args...) }
func (v *verdict) Fatalf(format string, args ...any) { v.failed = fmt.Sprintf(format, args...) }

func TestMissingProgramSkips(t *testing.T) {
	t.Setenv("SDPNEG_REQUIRE_PEERS", "")
	v := &verdict{TB: t}
	peer.Require(v, "no-such-peer")
	require.Contains(t, v.skipped, "no-such-peer is missing")
	require.Empty(t, v.failed)
}

func TestMissingProgramFailsWhenRequired(t *testing.T) {
	t.Setenv("SDPNEG_REQUIRE_PEERS", "1")
	v := &verdict{TB: t}
	peer.Require(v, "no-such-peer")
	require.Contains(t, v.failed, "no-such-peer is missing")
	require.Empty(t, v.skipped)
}

func TestHungProgramIsKilled(t *testing.T) {
	peer.Require(t, "sleep")
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	_, err := peer.Output(ctx, "", "sleep", "30")
	require.ErrorIs(t, err, context.DeadlineExceeded)
}
