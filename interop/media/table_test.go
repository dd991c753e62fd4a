package media

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
)

func TestDocsTableHasEveryPacketizer(t *testing.T) {
	var want, got []string
	for mediaType := range payload.Builtin().Types().All() {
		if payload.Builtin().Packetizes(mediaType.Name) {
			want = append(want, mediaType.Name)
		}
	}
	_, table, _ := strings.Cut(string(readFile(t, "../../docs/interop.md")), "| Format |")
	for line := range strings.Lines(table) {
		if !strings.HasPrefix(line, "| `") {
			continue
		}
		cells := strings.Split(strings.Trim(line, "|\r\n"), "|")
		require.Len(t, cells, 5, line)
		require.Contains(t, []string{"program", "RFC only"}, strings.TrimSpace(cells[1]), line)
		namesProgram := strings.TrimSpace(cells[2]+cells[3]) != ""
		require.Equal(t, namesProgram, strings.TrimSpace(cells[1]) == "program", line)
		for name := range strings.SplitSeq(cells[0], ",") {
			got = append(got, strings.Trim(name, " `"))
		}
	}
	require.ElementsMatch(t, want, got)
}
