// Package pion exchanges SDP between a pion/webrtc PeerConnection and the engine,
// and media between one and examples/webrtc, in a network namespace. It has only tests.
package pion
