package agents

import (
	"bytes"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

// Each packet repeats the two frames before its own, and has the timestamp of the
// oldest (RFC 5993 §4.1, §5.1, §5.2).
func TestRedundantGSMHR(t *testing.T) {
	const (
		copies, size, ticks = 2, 14, 160
		speech, follows     = 0x00, 0x80
	)
	for _, s := range converse(t, "GSM-HR-08/8000", []int{size}, "-codec", "GSM-HR-08;max-red=40", "-redundancy", strconv.Itoa(copies)) {
		require.Len(t, s.packets, len(s.frames))
		for n, got := range s.packets {
			oldest := max(n-copies, 0)
			toc := append(bytes.Repeat([]byte{follows | speech}, n-oldest), speech)
			want := packet{s.packets[0].timestamp + uint32(oldest*ticks), append(toc, slices.Concat(s.frames[oldest:n+1]...)...)}
			require.Equal(t, want, got, "packet %d", n)
		}
	}
}
