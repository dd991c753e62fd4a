package main

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// open returns the saved session, or a new one, and its policy.
func (l *localSide) open(cmd *cobra.Command) (*negotiate.Session, *policy.Policy, error) {
	pol, err := l.policy(cmd)
	if err = cmp.Or(err, l.identity.check()); err != nil {
		return nil, nil, err
	}
	session, err := loadSession(l.state, pol)
	if err != nil {
		return nil, nil, inFile(l.state, err)
	}
	streams := append(session.PendingStreams(), session.Streams()...)
	session.Configure(l.identity.options(pol, streams)...)
	byCandidate := pol.ICE() == policy.Required && len(l.identity.candidates) > 0
	if len(streams) == 0 && !byCandidate || len(l.addrs) > 0 || l.port != 0 {
		session.Configure(l.at(streams))
	}
	return session, pol, nil
}

// at returns where this side receives. What the flags leave open comes from the
// session's streams, so that a call does not move by omission.
func (l *localSide) at(streams []negotiate.Stream) negotiate.Option {
	had := localSide{}
	for _, s := range streams {
		if ip := s.Local.IP; s.Local.AddrPort().IsValid() && s.Local.Port != 0 && !ip.IsMulticast() && !had.hasFamily(ip) {
			had.addrs, had.port = append(had.addrs, ip), cmp.Or(had.port, s.Local.Port)
		}
	}
	fallback := netip.MustParseAddrPort(defaultAddress)
	addrs := l.addrs
	if len(addrs) == 0 {
		addrs = had.addrs
	}
	if len(addrs) == 0 {
		addrs = []netip.Addr{fallback.Addr()}
	}
	at := make([]netip.AddrPort, len(addrs))
	for i, addr := range addrs {
		at[i] = netip.AddrPortFrom(addr, cmp.Or(l.port, had.port, fallback.Port()))
	}
	return negotiate.At(at...)
}

func (l *localSide) hasFamily(of netip.Addr) bool {
	return slices.ContainsFunc(l.addrs, func(addr netip.Addr) bool { return addr.Is4() == of.Is4() })
}

// needState is for the verbs that have no meaning without a saved session.
func (l *localSide) needState(cmd *cobra.Command, _ []string) error {
	if l.state == "" {
		return usagef("%s needs --state, the file in which the offer was saved", cmd.Name())
	}
	return nil
}

// save writes the session to the state file, if there is one.
func (l *localSide) save(session *negotiate.Session) error {
	if l.state == "" {
		return nil
	}
	if err := saveSession(l.state, session); err != nil {
		return fmt.Errorf("%s: cannot save the session: %w", l.state, withoutPath(err))
	}
	return nil
}

// send saves the session and only then prints our description, so that a peer
// never gets SDP that the state file does not know.
func (l *localSide) send(cmd *cobra.Command, session *negotiate.Session, ours *negotiate.Description) error {
	if err := l.save(session); err != nil {
		return err
	}
	l.identity.report(cmd.ErrOrStderr(), ours)
	_, err := cmd.OutOrStdout().Write(ours.Bytes())
	return err
}
