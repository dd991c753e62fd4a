// Package diago has no API. It times diago on the benchmark offers, and is a
// module of its own because diago needs an older pion/ice than pion/webrtc does.
package diago
