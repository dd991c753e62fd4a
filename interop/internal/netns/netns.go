// Package netns runs a package's tests in a network namespace of their own,
// from which no packet can reach another host or another package's tests.
package netns

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/sdpneg/sdpneg/interop/internal/peer"
)

// VethAddress is the address that [Veth] adds (RFC 5737).
const VethAddress = "192.0.2.1"

// dirVariable tells the test binary that it is inside, and where [Dir] is.
const dirVariable = "SDPNEG_NETNS_DIR"

// The scripts run inside. Nothing listens where the resolver is sent.
const (
	loopbackScript = `
[ ! -e /etc/resolv.conf ] || mount --bind "$` + dirVariable + `/resolv.conf" /etc/resolv.conf
ip link set lo up
`
	vethScript = `
ip link add v0 type veth peer name v1
ip link set v0 addrgenmode none
ip link set v1 addrgenmode none
ip addr add ` + VethAddress + `/24 dev v0
ip link set v0 up
ip link set v1 up
`
)

// An Option changes how [Main] makes the namespace.
type Option func(*setup)

type setup struct {
	script  string
	prepare []func(dir string) error
}

// Veth adds a veth pair with both ends inside and no default route.
// Browsers gather no ICE candidate on loopback.
func Veth() Option { return func(s *setup) { s.script += vethScript } }

// Prepare calls f before the namespace is entered, while there still is a
// network. The tests find what it leaves in dir through [Dir].
func Prepare(f func(dir string) error) Option {
	return func(s *setup) { s.prepare = append(s.prepare, f) }
}

// Dir returns the directory that [Prepare] filled, or "" outside the namespace.
func Dir() string { return os.Getenv(dirVariable) }

// Main is the body of a TestMain. It runs the test binary again in a new network
// and mount namespace that has only loopback, and exits as that does. Without the
// privilege it runs no test, which is a failure if SDPNEG_REQUIRE_PEERS=1.
func Main(m *testing.M, options ...Option) {
	if Dir() != "" {
		os.Exit(m.Run())
	}
	if _, err := peer.Output(context.Background(), "", "unshare", "--net", "--mount", "ip", "link", "set", "lo", "up"); err != nil {
		reason := bytes.TrimSpace([]byte(err.Error()))
		if os.Getenv("SDPNEG_REQUIRE_PEERS") == "1" {
			fmt.Printf("FAIL: cannot make a network namespace, and SDPNEG_REQUIRE_PEERS=1: %s\n", reason)
			os.Exit(1)
		}
		fmt.Printf("SKIP: cannot make a network namespace, which takes root and iproute2: %s\n", reason)
		os.Exit(0)
	}
	s := setup{script: loopbackScript}
	for _, option := range options {
		option(&s)
	}
	if err := s.run(); err != nil {
		fmt.Fprintln(os.Stderr, "netns:", err)
		os.Exit(1)
	}
	os.Exit(0)
}

func (s *setup) run() (err error) {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "sdpneg-netns-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()

	if err := os.WriteFile(filepath.Join(dir, "resolv.conf"), []byte("nameserver 127.0.0.1\n"), 0o600); err != nil {
		return err
	}
	for _, prepare := range s.prepare {
		if err := prepare(dir); err != nil {
			return err
		}
	}
	args := []string{"--net", "--mount", "sh", "-ec", s.script + `exec "$@"`, "netns", self}
	cmd := exec.CommandContext(context.Background(), "unshare", append(args, os.Args[1:]...)...)
	cmd.Env = append(os.Environ(), dirVariable+"="+dir)
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
	return cmd.Run()
}
