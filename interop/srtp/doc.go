// Package srtp checks that pion/srtp takes negotiated suites and keys as they are. It has only tests.
package srtp
