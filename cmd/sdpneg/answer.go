package main

import "github.com/spf13/cobra"

func newAnswer() *cobra.Command {
	var (
		local   localSide
		decline bool
	)
	cmd := &cobra.Command{
		Use:   "answer OFFER",
		Short: "Print the answer to an offer, and say what was dropped and why",
		Example: `  sdpneg answer --addr 192.0.2.20 offer.sdp
  sdpneg answer --codec 'G719/48000/2;interleaving=8' --codec PCMU - <offer.sdp`,
		Args: files(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error { return answer(cmd, &local, args[0], decline) },
	}
	local.register(cmd)
	cmd.Flags().BoolVar(&decline, "decline", false, "reject every section with port 0, for an offer that came in a response")
	return cmd
}

func answer(cmd *cobra.Command, local *localSide, name string, decline bool) error {
	session, pol, err := local.open(cmd)
	if err != nil {
		return err
	}
	theirs, err := readDescription(cmd, name, pol.Limits())
	if err != nil {
		reportSIP(cmd.ErrOrStderr(), err)
		return err
	}
	step, again := session.Answer, len(session.Streams()) > 0
	if decline {
		step = session.Decline
	}
	ours, err := step(theirs)
	if err != nil {
		reportRefusal(cmd.ErrOrStderr(), err)
		reportSIP(cmd.ErrOrStderr(), err)
		return inFile(name, err)
	}
	if err := local.send(cmd, session, ours); err != nil {
		return err
	}
	reportExchange(cmd.ErrOrStderr(), session)
	if again {
		reportChanges(cmd.ErrOrStderr(), session.Streams())
	}
	return nil
}
