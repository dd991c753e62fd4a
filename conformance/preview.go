package conformance

import (
	"strings"

	"github.com/sdpneg/sdpneg/internal/rule"
)

// Previewed checks that an answer, which [Call.Answer] has been given, repeats
// its preview in an unreliable provisional response (RFC 3261 §13.2.1). It does
// not change the session, and passes over a description that is unreadable.
func (c *Call) Previewed(preview, answer Source) {
	before, err := c.checker.read(preview)
	if err != nil {
		return
	}
	after, err := c.checker.read(answer)
	if err != nil {
		return
	}
	if line := firstDifference(before, after); line != 0 {
		var found faults
		found.against(before, rule.PreviewChanged.At(line, "the answer differs from the one in an earlier provisional response").Against(line))
		c.publish(c.offerer.other(), after, answering, found)
	}
}

// firstDifference returns the number of the first line that differs, or 0. Line ends do not count.
func firstDifference(a, b *document) int {
	x, y := a.Text, b.Text
	for number := 1; x != "" || y != ""; number++ {
		var lineX, lineY string
		lineX, x = cutLine(x)
		lineY, y = cutLine(y)
		if strings.TrimSpace(lineX) != strings.TrimSpace(lineY) {
			return number
		}
	}
	return 0
}
