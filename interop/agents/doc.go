// Package agents tests calls between two copies of examples/sipua, in the payload
// modes that no independent program has. The tests read the captured packets by
// the RFC, without package payload.
package agents
