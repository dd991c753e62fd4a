// Package scan compares the conformance scanner with tshark: what each finds in
// a capture, and how long each takes. It has only tests.
package scan
