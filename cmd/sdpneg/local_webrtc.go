package main

import (
	"cmp"
	"crypto"
	"crypto/rand"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sdpneg/sdpneg/internal/attr"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// An identity is this side's ICE agent and certificate.
type identity struct {
	ufrag, password string
	candidates      []string
	fingerprints    []negotiate.Fingerprint

	throwaway  string   // the fingerprint, if this call made it
	usedUfrags []string // by the saved session
}

func (id *identity) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&id.ufrag, "ice-ufrag", "", "this side's ICE user name fragment, as `TEXT` (default: a throwaway)")
	flags.StringVar(&id.password, "ice-pwd", "", "this side's ICE password, as `TEXT` (default: a throwaway)")
	flags.Func("candidate", "an ICE candidate of this side, as the `VALUE` of a=candidate; repeatable", id.addCandidate)
	flags.Func("fingerprint", "the `HASH` of this side's certificate, as 'sha-256 AB:CD:...' or the hex alone; repeatable (default: a throwaway)", id.addFingerprint)
}

func (id *identity) addCandidate(text string) error {
	text = strings.TrimPrefix(strings.TrimPrefix(text, "a="), "candidate:")
	if _, ok := attr.ParseCandidate(text); !ok {
		return errors.New(`want a candidate such as "1 1 udp 2130706431 192.0.2.20 5004 typ host"`)
	}
	id.candidates = append(id.candidates, text)
	return nil
}

func (id *identity) addFingerprint(text string) error {
	if !strings.Contains(text, " ") {
		for _, hash := range []crypto.Hash{crypto.SHA1, crypto.SHA224, crypto.SHA256, crypto.SHA384, crypto.SHA512} {
			if strings.Count(text, ":")+1 == hash.Size() {
				text = strings.ToLower(hash.String()) + " " + text
			}
		}
	}
	f, err := negotiate.ParseFingerprint(text)
	if err != nil || attr.HashNamed(f.Hash).Size() != len(f.Digest) {
		return errors.New(`want a SHA hash in hex pairs between colons, such as "sha-256 AB:CD:..." with 32 pairs`)
	}
	id.fingerprints = append(id.fingerprints, f)
	return nil
}

// check is not left to the flag parser, whose errors repeat the value.
func (id *identity) check() error {
	switch {
	case id.ufrag != "" && !attr.IsUfrag(id.ufrag):
		return usagef("--ice-ufrag wants 4 to 256 letters, digits, + or /")
	case id.password != "" && !attr.IsPassword(id.password):
		return usagef("--ice-pwd wants 22 to 256 letters, digits, + or /")
	}
	return nil
}

func (id *identity) hasCredentials() bool { return id.ufrag != "" || id.password != "" }

// options takes what the flags leave open from the session's streams, and makes up the rest.
func (id *identity) options(pol *policy.Policy, streams []negotiate.Stream) []negotiate.Option {
	agent, fingerprints := negotiate.ICEAgent{Candidates: id.candidates}, id.fingerprints
	for _, s := range streams {
		if s.DTLS != nil && len(fingerprints) == 0 {
			fingerprints = s.DTLS.Local
		}
		if s.ICE != nil {
			id.usedUfrags = append(id.usedUfrags, s.ICE.Local.Ufrag)
			if len(agent.Candidates) == 0 {
				agent.Candidates = s.ICE.Local.Candidates
			}
		}
	}
	if len(fingerprints) == 0 && pol.DTLS() != policy.Off {
		fingerprints = append(fingerprints, negotiate.FingerprintOf([]byte(rand.Text())))
		id.throwaway = fingerprints[0].String()
	}
	if id.hasCredentials() {
		agent.Ufrag, agent.Password = cmp.Or(id.ufrag, rand.Text()), negotiate.Secret(cmp.Or(id.password, rand.Text()))
	}
	options := []negotiate.Option{negotiate.LocalFingerprints(fingerprints...)}
	if id.hasCredentials() || len(agent.Candidates) > 0 {
		options = append(options, negotiate.LocalICE(agent))
	}
	return options
}

// report says what in our description is newly made up, and which flags it does not use.
func (id *identity) report(w io.Writer, ours *negotiate.Description) {
	ufrags, fingerprints := attributeValues(ours, "ice-ufrag"), attributeValues(ours, "fingerprint")
	given := func(ufrag string) bool { return ufrag == id.ufrag && id.password != "" }
	switch {
	case len(ufrags) == 0 && (id.hasCredentials() || len(id.candidates) > 0):
		note(w, "no section uses ICE, so --ice-ufrag, --ice-pwd and --candidate have no effect")
	case slices.ContainsFunc(ufrags, func(ufrag string) bool { return !given(ufrag) && !slices.Contains(id.usedUfrags, ufrag) }):
		note(w, "made throwaway ICE credentials; give new ones of your own with both --ice-ufrag and --ice-pwd")
	case id.ufrag != "" && !slices.Contains(ufrags, id.ufrag):
		note(w, "--ice-ufrag is not used: the session keeps its credentials until ICE restarts")
	}
	switch {
	case len(fingerprints) == 0 && len(id.fingerprints) > 0:
		note(w, "no section uses DTLS, so --fingerprint has no effect")
	case slices.Contains(fingerprints, id.throwaway):
		note(w, "made a throwaway fingerprint, which no certificate has; give your own with --fingerprint")
	}
}

// attributeValues lists the first attribute of a name in each section that has one.
func attributeValues(d *negotiate.Description, name string) []string {
	var values []string
	for _, section := range d.Pion().MediaDescriptions {
		if value, ok := section.Attribute(name); ok {
			values = append(values, value)
		}
	}
	return values
}
