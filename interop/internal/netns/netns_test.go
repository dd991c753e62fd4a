package netns_test

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/netns"
	"github.com/sdpneg/sdpneg/interop/internal/peer"
)

func TestMain(m *testing.M) {
	netns.Main(m, netns.Veth(), netns.Prepare(func(dir string) error {
		return os.WriteFile(filepath.Join(dir, "note"), []byte("made outside"), 0o600)
	}))
}

func ExampleDir() {
	note, err := os.ReadFile(filepath.Join(netns.Dir(), "note"))
	fmt.Println(string(note), err)
	// Output: made outside <nil>
}

func TestOnlyOurAddressesExist(t *testing.T) {
	addresses, err := net.InterfaceAddrs()
	require.NoError(t, err)
	var got []string
	for _, a := range addresses {
		if a.String() != "::1/128" {
			got = append(got, a.String())
		}
	}
	require.ElementsMatch(t, []string{"127.0.0.1/8", netns.VethAddress + "/24"}, got)
	require.Empty(t, peer.Run(t, "", "ip", "route", "show", "default"))
}

func TestResolverIsAtLoopback(t *testing.T) {
	conf, err := os.ReadFile("/etc/resolv.conf")
	require.NoError(t, err)
	require.Equal(t, "nameserver 127.0.0.1\n", string(conf))
}
