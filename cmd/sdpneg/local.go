package main

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sdpneg/sdpneg/policy"
)

const (
	defaultPolicy  = "sip"
	defaultAddress = "127.0.0.1:5004"
	maxPolicyBytes = 1 << 20
)

// localSide holds the flags that answer, offer, accept and rollback share.
type localSide struct {
	policyName string
	codecs     []string
	overrides  []policy.Option // one for each flag that was given
	quirks     []policy.Quirk
	fax        *bool // nil unless given
	addrs      []netip.Addr
	port       uint16 // 0 unless given
	state      string
	identity   identity
}

func (l *localSide) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&l.policyName, "policy", defaultPolicy, "a preset or a YAML file, as `NAME|FILE`")
	flags.StringArrayVar(&l.codecs, "codec", nil, "a `SPEC`, NAME[/CLOCK[/CHANNELS]][;param=value]...; repeatable, replaces the policy's codecs")
	flags.Func("addr", "the `IP` at which this side receives; one for each family (default 127.0.0.1)", l.addAddr)
	flags.Func("port", "the first stream's port `N`; further streams take the next even ports (default 5004)", l.setPort)
	flags.Func("direction", "the direction `D` that this side wants: sendrecv, sendonly, recvonly or inactive (default: the policy's)", l.setDirection)
	flags.Func("srtp", "the `MODE` of SRTP with keys in the SDP: off, optional or required (default: the policy's)", l.setMode(policy.SRTP))
	flags.Func("dtls", "the `MODE` of DTLS-SRTP: off, optional or required (default: the policy's)", l.setMode(policy.DTLS))
	l.identity.register(cmd)
	flags.BoolFunc("t38", "allow T.38 fax; --t38=false overrides a policy that has it", l.setFax)
	flags.Func("quirk", "adapt to a peer's habit, such as the `NAME` single-codec; repeatable, replaces the policy's quirks", l.addQuirk)
	flags.Func("state", "load the session from `FILE` if it exists, and save it there", l.setState)
}

func (l *localSide) addAddr(text string) error {
	addr, err := netip.ParseAddr(text)
	if err != nil || addr.Zone() != "" {
		return errors.New("want an IPv4 or IPv6 address, without port, brackets or zone")
	}
	addr = addr.Unmap()
	if l.hasFamily(addr) {
		return errors.New("an address of that family is already given")
	}
	l.addrs = append(l.addrs, addr)
	return nil
}

func (l *localSide) setPort(text string) error {
	port, err := strconv.ParseUint(text, 10, 16)
	if err != nil || port == 0 {
		return fmt.Errorf("want a number from 1 to %d", math.MaxUint16)
	}
	l.port = uint16(port)
	return nil
}

func (l *localSide) setDirection(text string) error {
	var direction policy.Direction
	if err := direction.UnmarshalText([]byte(text)); err != nil {
		return err
	}
	l.overrides = append(l.overrides, policy.Want(direction))
	return nil
}

// setMode returns the reader of a flag whose value is off, optional or required.
func (l *localSide) setMode(option func(policy.Mode) policy.Option) func(string) error {
	return func(text string) error {
		var mode policy.Mode
		if err := mode.UnmarshalText([]byte(text)); err != nil {
			return err
		}
		l.overrides = append(l.overrides, option(mode))
		return nil
	}
}

func (l *localSide) setFax(text string) error {
	on, err := strconv.ParseBool(text)
	if err != nil {
		return errors.New("want true or false")
	}
	l.fax = &on
	return nil
}

func (l *localSide) addQuirk(name string) error {
	l.quirks = append(l.quirks, policy.Quirk(name))
	return nil
}

func (l *localSide) setState(name string) error {
	if name == "" || name == stdinName {
		return errors.New("want the name of a file")
	}
	l.state = name
	return nil
}

// policy returns the named policy with the flags applied.
func (l *localSide) policy(cmd *cobra.Command) (*policy.Policy, error) {
	if err := oneStdin(append([]string{l.policyName}, cmd.Flags().Args()...)...); err != nil {
		return nil, err
	}
	options := slices.Clone(l.overrides)
	if len(l.codecs) > 0 {
		options = append(options, policy.Codecs(l.codecs...))
	}
	if len(l.quirks) > 0 {
		options = append(options, policy.Quirks(l.quirks...))
	}
	pol, err := loadPolicy(cmd, l.policyName, options)
	if err != nil {
		return nil, err
	}
	return l.applyFax(pol)
}

// applyFax keeps the T.38 parameters of a policy that already has fax on.
func (l *localSide) applyFax(pol *policy.Policy) (*policy.Policy, error) {
	switch _, on := pol.Fax(); {
	case l.fax == nil || *l.fax == on:
		return pol, nil
	case on:
		return pol.With(policy.NoFax())
	}
	return pol.With(policy.Fax(policy.DefaultT38()))
}

// loadPolicy tries the presets first, so that a stray file cannot change the default.
func loadPolicy(cmd *cobra.Command, name string, options []policy.Option) (*policy.Policy, error) {
	if preset, err := policy.Preset(name); err == nil {
		return preset.With(options...)
	}
	data, err := readInput(cmd, name, maxPolicyBytes)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("--policy %q is neither a file nor a preset (%s)", name, strings.Join(policy.Presets(), ", "))
	}
	if err != nil {
		return nil, inFile(name, err)
	}
	parsed, err := policy.Parse(data, options...)
	if fault := new(policy.Error); errors.As(err, &fault) && (fault.Line > 0 || fault.Key == "") {
		return nil, inFile(name, err) // any other fault is in a flag
	}
	return parsed, err
}
