// Package browser tests the webrtc preset and examples/webrtc against headless
// Chromium and Firefox, in a network namespace. It has only tests.
package browser
