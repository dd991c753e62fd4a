package scan

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/conformance/scan"
	"github.com/sdpneg/sdpneg/interop/internal/peer"
)

func TestFindsWhatTsharkFinds(t *testing.T) {
	for _, folder := range []string{"pcap", "../captured"} {
		captures := 0
		require.NoError(t, filepath.WalkDir(peer.Corpus(t, folder), func(path string, _ fs.DirEntry, err error) error {
			if strings.Contains(filepath.Ext(path), "cap") {
				captures++
				t.Run(filepath.Base(path), func(t *testing.T) { compare(t, path) })
			}
			return err
		}))
		assert.Positive(t, captures, folder)
	}
}

var mediaLine = regexp.MustCompile(`(?m)^m=([^\r\n]*)`)

// compare holds our count to the number of distinct messages with SDP that tshark
// sees, and looks for each among the exchanges by its frame and its m= lines.
func compare(t *testing.T, path string) {
	t.Helper()
	ours := map[int]string{}
	summary := scanFile(t, path, scan.Handler{Exchange: func(e scan.Exchange) {
		for _, s := range []conformance.Source{e.Offer, e.Answer} {
			var media []string
			for _, line := range mediaLine.FindAllSubmatch(s.SDP, -1) {
				media = append(media, string(line[1]))
			}
			ours[s.Packet] = strings.Join(media, ",")
		}
	}})

	args := []string{"-n", "-r", path, "-Y", "sdp", "-T", "fields"}
	for _, field := range []string{"frame.number", "sdp.media", "sdp.owner", "sdp.connection_info", "sdp.media_attr", "sip.Call-ID", "sip.CSeq", "sip.Status-Code"} {
		args = append(args, "-e", field)
	}
	messages, bodies, frames := map[string]bool{}, map[string]bool{}, 0
	for line := range strings.Lines(string(peer.Run(t, "", "tshark", args...))) {
		fields := strings.Split(line, "\t")
		frame, err := strconv.Atoi(fields[0])
		require.NoError(t, err)
		// A 200 that repeats the SDP of a 183 is counted, but is no new exchange.
		if body := strings.Join(fields[1:7], "\t"); !bodies[body] {
			bodies[body] = true
			assert.Equal(t, fields[1], ours[frame], "frame %d", frame)
		}
		messages[strings.Join(fields[1:], "\t")] = true
		frames++
	}
	t.Logf("tshark: %d frames, %d distinct; ours: %d", frames, len(messages), summary.Descriptions)
	assert.GreaterOrEqual(t, summary.Descriptions, len(messages))
}

func scanFile(t testing.TB, path string, h scan.Handler) scan.Summary {
	t.Helper()
	checker, err := conformance.New()
	require.NoError(t, err)
	file, err := os.Open(path)
	require.NoError(t, err)
	summary, err := scan.Read(checker, path, file, h)
	require.NoError(t, err)
	require.NoError(t, file.Close())
	return summary
}
