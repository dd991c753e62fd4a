package main

import "github.com/spf13/cobra"

func newRollback() *cobra.Command {
	var local localSide
	cmd := &cobra.Command{
		Use:     "rollback --state FILE",
		Short:   "Withdraw the saved session's pending offer",
		Example: "  sdpneg rollback --state call.json",
		Args:    files(0, 0),
		PreRunE: local.needState,
		RunE:    func(cmd *cobra.Command, _ []string) error { return rollback(cmd, &local) },
	}
	local.register(cmd)
	return cmd
}

func rollback(cmd *cobra.Command, local *localSide) error {
	session, _, err := local.open(cmd)
	if err != nil {
		return err
	}
	if err := session.Rollback(); err != nil {
		return inFile(local.state, err)
	}
	return local.save(session)
}
