package main

import "github.com/spf13/cobra"

func newAccept() *cobra.Command {
	var local localSide
	cmd := &cobra.Command{
		Use:     "accept --state FILE ANSWER",
		Short:   "Finish the saved session's pending offer with the peer's answer",
		Example: "  sdpneg accept --state call.json answer.sdp",
		Args:    files(1, 1),
		PreRunE: local.needState,
		RunE:    func(cmd *cobra.Command, args []string) error { return accept(cmd, &local, args[0]) },
	}
	local.register(cmd)
	return cmd
}

func accept(cmd *cobra.Command, local *localSide, name string) error {
	session, pol, err := local.open(cmd)
	if err != nil {
		return err
	}
	theirs, err := readDescription(cmd, name, pol.Limits())
	if err != nil {
		return err
	}
	if err := session.Accept(theirs); err != nil {
		if session.Pending() == nil {
			return inFile(local.state, err)
		}
		reportRefusal(cmd.ErrOrStderr(), err)
		return inFile(name, err)
	}
	if err := local.save(session); err != nil {
		return err
	}
	reportExchange(cmd.ErrOrStderr(), session)
	return nil
}
