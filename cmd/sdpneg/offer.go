package main

import (
	"errors"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
)

func newOffer() *cobra.Command {
	var (
		local    localSide
		edits    editList
		describe bool
		refresh  bool
	)
	cmd := &cobra.Command{
		Use:   "offer",
		Short: "Print an offer, or a re-offer of the saved session",
		Long: `Print an offer, with one section for each kind of media that has a codec.
With a saved session, print a re-offer of its sections. Streams count from 0.`,
		Example: `  sdpneg offer --state call.json --codec G719 --codec PCMU
  sdpneg offer --state call.json --codec G719 --direction sendonly
  sdpneg offer --state call.json --codec G719 --codec H261 --add video`,
		Args: files(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if describe {
				return capabilities(cmd, &local)
			}
			if refresh && len(edits) > 0 {
				return usagef("--refresh changes nothing, so it does not go with --add, --remove, --replace or --renew")
			}
			if refresh {
				return offer(cmd, &local, (*negotiate.Session).Refresh)
			}
			return offer(cmd, &local, func(s *negotiate.Session) (*negotiate.Description, error) { return s.Offer(edits...) })
		},
	}
	local.register(cmd)
	flags := cmd.Flags()
	flags.Func("add", "add a stream of a `KIND`, such as audio or video; repeatable", edits.add)
	flags.Func("remove", "disable stream `N`; repeatable", edits.byIndex(negotiate.Remove))
	flags.Func("replace", "put another kind of media in a stream, as `N=KIND`; repeatable", edits.replace)
	flags.Func("renew", "give stream `N` new keys and a new SSRC, and restart its ICE; repeatable", edits.byIndex(negotiate.Renew))
	flags.BoolVar(&refresh, "refresh", false, "offer the last agreed description again, unchanged, as for a session timer")
	flags.BoolVar(&describe, "capabilities", false, "describe what the policy supports without offering it (RFC 3264 §9)")
	return cmd
}

func offer(cmd *cobra.Command, local *localSide, step func(*negotiate.Session) (*negotiate.Description, error)) error {
	session, _, err := local.open(cmd)
	if err != nil {
		return err
	}
	ours, err := step(session)
	if err != nil {
		reportRefusal(cmd.ErrOrStderr(), err)
		return err
	}
	if err := local.send(cmd, session, ours); err != nil {
		return err
	}
	reportStreams(cmd.ErrOrStderr(), session.PendingStreams())
	return nil
}

func capabilities(cmd *cobra.Command, local *localSide) error {
	for _, flag := range []string{"state", "add", "remove", "replace", "renew", "refresh"} {
		if cmd.Flags().Changed(flag) {
			return usagef("--capabilities belongs to no session, so it does not go with --%s", flag)
		}
	}
	pol, err := local.policy(cmd)
	if err != nil {
		return err
	}
	description, err := negotiate.Capabilities(pol, local.at(nil))
	if err != nil {
		return err
	}
	_, err = cmd.OutOrStdout().Write(description.Bytes())
	return err
}

// An editList keeps --add, --remove, --replace and --renew in the order of the command line.
type editList []negotiate.Edit

func (e *editList) add(kind string) error {
	*e = append(*e, negotiate.Add(mediaKind(kind)))
	return nil
}

// byIndex returns the reader of a flag whose value is the number of a stream.
func (e *editList) byIndex(edit func(int) negotiate.Edit) func(string) error {
	return func(number string) error {
		index, err := strconv.Atoi(number)
		if err != nil || index < 0 {
			return errors.New("want the number of a stream, from 0")
		}
		*e = append(*e, edit(index))
		return nil
	}
}

func (e *editList) replace(text string) error {
	number, kind, _ := strings.Cut(text, "=")
	index, err := strconv.Atoi(number)
	if err != nil || index < 0 || kind == "" {
		return errors.New("want N=KIND, such as 0=video")
	}
	*e = append(*e, negotiate.Replace(index, mediaKind(kind)))
	return nil
}

func mediaKind(text string) mediatype.Kind { return mediatype.Kind(strings.ToLower(text)) }
