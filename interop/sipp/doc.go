// Package sipp tests calls between examples/sipua and SIPp, whose scenarios in
// testdata reach the corners of offer and answer that a softphone does not.
package sipp
