// Package conformance finds where SDP and the media that follows it break
// their RFCs: which side, which clause, on which line, and what to change.
//
// [Check] asserts on SDP in a test. A [Checker] reports on one description, or
// on the exchanges of a dialog. A [Call] follows a session as it happens, with
// refused offers, forks and RTP packets. [Rules] lists what they look for. To
// read captures and logs, use the package scan below this one.
//
// A fault that a side repeats in a later description is reported once. Of one
// rule, a description gets three findings at most, and the third counts the rest.
package conformance
