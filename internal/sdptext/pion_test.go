package sdptext

import (
	"io/fs"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/pion/sdp/v3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/internal/rule"
)

const everyField = "v=0|o=jdoe 3724394400 3724394405 IN IP4 198.51.100.1|s=Call|i=Offer|u=http://example.com/a|" +
	"e=j@example.com|p=+1 617 555-0100|c=IN IP4 233.252.0.1/127|b=CT:128|b=X-YZ:1|t=3724394400 3754123200|" +
	"r=7d 1h 0 25h|z=3730928400 -1h 3749680800 0|k=prompt|a=recvonly|" +
	"m=video 49170/2 RTP/AVP 31 32|i=Slides|c=IN IP6 ff0e::1/2|b=AS:64|k=prompt|a=x:y:z|"

// Pion wraps numbers round where we saturate.
var beyondPion = regexp.MustCompile(`(?m)^[orzt]=.*\d{20}|^[rz]=.*\d{14}`)

// comparePion holds a well-formed description to pion's reading of it, and reports whether it could.
func comparePion(t *testing.T, d *Description) bool {
	t.Helper()
	for _, f := range d.Findings {
		if f.Rule != rule.LineEnding && f.Rule != rule.KeyField || strings.Contains(f.Message, "CR") {
			return false
		}
	}
	var want sdp.SessionDescription
	if beyondPion.MatchString(d.Text) || want.UnmarshalString(d.Text) != nil {
		return false
	}
	for i := range d.Sections {
		if len(slices.Collect(d.Sections[i].Fields('c'))) > 1 {
			return false // pion keeps the last layer
		}
	}
	require.Empty(t, cmp.Diff(&want, d.Pion(), cmpopts.EquateEmpty(), cmp.Comparer(sameUser)))
	return true
}

func sameUser(a, b *url.Userinfo) bool { return a.String() == b.String() }

func TestPionAgrees(t *testing.T) {
	assert.True(t, comparePion(t, mustRead(t, crlf(everyField))))
	for _, name := range sampleNames {
		assert.True(t, comparePion(t, mustRead(t, string(sample(t, name)))), name)
	}
}

// RFC 8866 §5.7: the layers are in order, so the first is the base.
func TestPionHasTheConnectionThatCounts(t *testing.T) {
	for lines, want := range map[string]string{
		"c=IN IP4 233.252.0.1/127|c=IN IP4 233.252.0.2/127|c=IN IP4 233.252.0.3/127|": "233.252.0.1/127",
		"c=IN IP4|c=IN IP4 233.252.0.2/127|c=IN IP4 233.252.0.3/127|":                 "233.252.0.2/127",
	} {
		d := mustRead(t, crlf("v=0|o=- 1 1 IN IP4 192.0.2.1|s=-|t=0 0|m=video 49170 RTP/AVP 31|"+lines))
		assert.Equal(t, want, d.Pion().MediaDescriptions[0].ConnectionInformation.Address.Address)
		assert.Equal(t, want, d.Sections[0].Connection.IP.String()+"/127")
	}
}

func TestFromPion(t *testing.T) {
	source := mustRead(t, crlf(everyField))
	sd := source.Pion()
	d, err := FromPion(sd, Limits{})
	require.NoError(t, err)
	assert.Equal(t, source.Sections, d.Sections)
	assert.Equal(t, source.Pion(), sd, "the argument is unchanged")

	for _, bad := range []string{"x\r\na=sendonly", "x\n", "\r", "x\x00"} {
		for _, spoil := range []func(*sdp.SessionDescription){
			func(sd *sdp.SessionDescription) { sd.Origin.Username = bad },
			func(sd *sdp.SessionDescription) { sd.URI.RawQuery = bad },
			func(sd *sdp.SessionDescription) { sd.MediaDescriptions[0].MediaName.Formats[1] = bad },
			func(sd *sdp.SessionDescription) { sd.MediaDescriptions[0].Attributes[0].Value = bad },
		} {
			sd := source.Pion()
			spoil(sd)
			_, err := FromPion(sd, Limits{})
			assert.ErrorContains(t, err, "CR, LF or NUL")
		}
	}
	for _, sd := range []*sdp.SessionDescription{
		nil, {}, {MediaDescriptions: []*sdp.MediaDescription{nil}},
		{MediaDescriptions: []*sdp.MediaDescription{{ConnectionInformation: &sdp.ConnectionInformation{}}}},
	} {
		_, err := FromPion(sd, Limits{})
		assert.Error(t, err)
	}
}

func TestCorpus(t *testing.T) {
	dir := os.Getenv("SDPNEG_CORPUS")
	if dir == "" {
		t.Skip("SDPNEG_CORPUS is not set")
	}
	corpus := os.DirFS(dir)
	var total, refused, compared int
	require.NoError(t, fs.WalkDir(corpus, ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".sdp") {
			return err
		}
		data, err := fs.ReadFile(corpus, path)
		require.NoError(t, err)
		total++
		if new(sdp.SessionDescription).Unmarshal(data) != nil {
			refused++
		}
		if d, err := Read(data, Limits{}); assert.NoError(t, err, path) && comparePion(t, d) {
			compared++
		}
		return nil
	}))
	require.NotZero(t, total)
	t.Logf("%d descriptions; pion refuses %d; %d are well formed and compared with pion", total, refused, compared)
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(crlf(everyField)))
	f.Add([]byte("\ufeff v=0\n\nM = audio  1 RTP/AVP 0\rc=IN IP6 [::1]\nt=0 0\na=PTIME: 2.5\x00"))
	f.Add(sample(f, "room"))
	f.Fuzz(func(t *testing.T, data []byte) {
		d, err := Read(data, Limits{})
		if err != nil {
			var failure *Error
			require.ErrorAs(t, err, &failure)
			return
		}
		comparePion(t, d)
		again, err := FromPion(d.Pion(), Limits{})
		require.NoError(t, err)
		require.Len(t, again.Sections, len(d.Sections))
		for i, s := range d.Sections {
			echoed := s.Media + strings.ReplaceAll(s.Proto, "/", "") + strings.ReplaceAll(s.Formats, " ", "")
			require.True(t, IsToken(echoed+s.Connection.Name))
			require.Equal(t, s.Direction, again.Sections[i].Direction)
			require.Equal(t, s.Formats, again.Sections[i].Formats)
		}
	})
}

func BenchmarkRead(b *testing.B) {
	for _, name := range sampleNames {
		data := sample(b, name)
		b.Run(name+"/sdptext", func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Read(data, Limits{}); err != nil {
					b.Fatal(err)
				}
			}
		})
		b.Run(name+"/pion-unmarshal-marshal", func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				var sd sdp.SessionDescription
				if err := sd.Unmarshal(data); err != nil {
					b.Fatal(err)
				}
				if _, err := sd.Marshal(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
