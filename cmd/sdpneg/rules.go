package main

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/internal/suggest"
)

func newRules() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:               "rules [ID]",
		Short:             "List the rules of check, or describe one",
		Example:           "  sdpneg rules answer-direction",
		Args:              files(0, 1),
		ValidArgsFunction: completeRule,
		RunE: func(cmd *cobra.Command, args []string) error {
			catalogue := &ruleCatalogue{conformance.Rules()}
			write := catalogue.writeTable
			if len(args) == 1 {
				if err := catalogue.keepOnly(args[0]); err != nil {
					return err
				}
				write = catalogue.writeDetail
			}
			if asJSON {
				return writeJSON(cmd.OutOrStdout(), catalogue)
			}
			return write(cmd.OutOrStdout())
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

type ruleCatalogue struct {
	Rules []conformance.Rule `json:"rules"`
}

func (c *ruleCatalogue) keepOnly(id string) error {
	ids := ruleIDs()
	i := slices.Index(ids, id)
	if i < 0 {
		return fmt.Errorf("unknown rule %q%s", id, suggest.Hint(id, ids))
	}
	c.Rules = c.Rules[i : i+1]
	return nil
}

func (c *ruleCatalogue) writeTable(out io.Writer) error {
	var t table
	t.row("ID", "SEVERITY", "SCOPE", "CLAUSE", "RULE")
	for _, r := range c.Rules {
		t.row(r.ID, string(r.Severity), string(r.Scope), r.Cite, r.Summary)
	}
	w := bufio.NewWriter(out)
	t.write(w, "")
	return w.Flush()
}

func (c *ruleCatalogue) writeDetail(out io.Writer) error {
	r := c.Rules[0]
	_, err := fmt.Fprintf(out, "%s: %s\nseverity: %s\n   scope: %s\n  clause: %s\n     fix: %s\n",
		r.ID, r.Summary, r.Severity, r.Scope, r.Cite, r.Fix)
	return err
}

func ruleIDs() (ids []string) {
	for _, r := range conformance.Rules() {
		ids = append(ids, r.ID)
	}
	return ids
}
