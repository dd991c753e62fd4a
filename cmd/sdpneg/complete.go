package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/sdpneg/sdpneg/policy"
)

// completeFlags tells the shell the values of the flags, on every verb that has them.
func completeFlags(root *cobra.Command) {
	modes := oneOf("off", "optional", "required")
	for name, complete := range map[string]cobra.CompletionFunc{
		"policy":    completePolicy,
		"direction": oneOf("sendrecv", "sendonly", "recvonly", "inactive"),
		"srtp":      modes,
		"dtls":      modes,
		"format":    oneOf("text", "json", "junit"),
		"disable":   completeRuleList,
		"severity":  completeGrade,
	} {
		for _, verb := range root.Commands() {
			if verb.Flag(name) != nil {
				_ = verb.RegisterFlagCompletionFunc(name, complete) // it fails only for a flag that is missing or has one
			}
		}
	}
}

func oneOf(values ...string) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
		return starting(typed, "", values), cobra.ShellCompDirectiveNoFileComp
	}
}

// starting returns head before each value, where that continues what was typed.
func starting(typed, head string, values []string) (matches []string) {
	for _, value := range values {
		if strings.HasPrefix(head+value, typed) {
			matches = append(matches, head+value)
		}
	}
	return matches
}

// completePolicy leaves it to the shell to offer files if no preset fits.
func completePolicy(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	return starting(typed, "", policy.Presets()), cobra.ShellCompDirectiveDefault
}

func completeRule(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return starting(typed, "", ruleIDs()), cobra.ShellCompDirectiveNoFileComp
}

func completeRuleList(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	return starting(typed, typed[:strings.LastIndex(typed, ",")+1], ruleIDs()), cobra.ShellCompDirectiveNoFileComp
}

func completeGrade(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	if id, _, found := strings.Cut(typed, "="); found {
		return starting(typed, id+"=", []string{"error", "warning", "note"}), cobra.ShellCompDirectiveNoFileComp
	}
	return starting(typed, "", ruleIDs()), cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}
