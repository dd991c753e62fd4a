// Package baresip makes real calls between examples/sipua and the baresip
// softphone, in a network namespace. It has only tests.
package baresip
