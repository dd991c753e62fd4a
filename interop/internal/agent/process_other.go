//go:build !linux

package agent

import "os/exec"

// dieWithParent has nothing to do: without namespaces, no process is started.
func dieWithParent(*exec.Cmd) {}
