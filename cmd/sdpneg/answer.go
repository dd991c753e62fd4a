package main

import "github.com/spf13/cobra"

func newAnswer() *cobra.Command {
	var local localSide
	cmd := &cobra.Command{
		Use:   "answer OFFER",
		Short: "Print the answer to an offer, and say what was dropped and why",
		Example: `  sdpneg answer --addr 192.0.2.20 offer.sdp
  sdpneg answer --codec 'G719/48000/2;interleaving=8' --codec PCMU - <offer.sdp`,
		Args: files(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error { return answer(cmd, &local, args[0]) },
	}
	local.register(cmd)
	return cmd
}

func answer(cmd *cobra.Command, local *localSide, name string) error {
	session, pol, err := local.open(cmd)
	if err != nil {
		return err
	}
	theirs, err := readDescription(cmd, name, pol.Limits())
	if err != nil {
		return err
	}
	ours, err := session.Answer(theirs)
	if err != nil {
		reportRefusal(cmd.ErrOrStderr(), err)
		return inFile(name, err)
	}
	if err := local.send(cmd, session, ours); err != nil {
		return err
	}
	reportExchange(cmd.ErrOrStderr(), session)
	return nil
}
