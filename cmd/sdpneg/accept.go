package main

import "github.com/spf13/cobra"

func newAccept() *cobra.Command {
	var (
		local       localSide
		provisional bool
	)
	cmd := &cobra.Command{
		Use:     "accept --state FILE ANSWER",
		Short:   "Finish the saved session's pending offer with the peer's answer",
		Example: "  sdpneg accept --state call.json answer.sdp",
		Args:    files(1, 1),
		PreRunE: local.needState,
		RunE:    func(cmd *cobra.Command, args []string) error { return accept(cmd, &local, args[0], provisional) },
	}
	local.register(cmd)
	cmd.Flags().BoolVar(&provisional, "provisional", false, "put the answer in force for early media, and keep the offer pending")
	return cmd
}

func accept(cmd *cobra.Command, local *localSide, name string, provisional bool) error {
	session, pol, err := local.open(cmd)
	if err != nil {
		return err
	}
	theirs, err := readDescription(cmd, name, pol.Limits())
	if err != nil {
		return err
	}
	step, again := session.Accept, len(session.Streams()) > 0
	if provisional {
		step = session.AcceptProvisional
	}
	repeated := session.Pending() == nil // only the last answer again can succeed then
	if err := step(theirs); err != nil {
		if session.Pending() == nil {
			return inFile(local.state, err)
		}
		reportRefusal(cmd.ErrOrStderr(), err)
		reportSIP(cmd.ErrOrStderr(), err)
		return inFile(name, err)
	}
	if err := local.save(session); err != nil {
		return err
	}
	reportExchange(cmd.ErrOrStderr(), session)
	if again && !repeated {
		reportChanges(cmd.ErrOrStderr(), session.Streams())
	}
	return nil
}
