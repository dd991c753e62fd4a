// Package pion has no API. It times pion/webrtc on the WebRTC benchmark offer.
package pion
