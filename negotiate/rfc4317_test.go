package negotiate_test

import (
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// A printedSection is what one section of an example says, payload type numbers aside.
type printedSection struct {
	Media     mediatype.Kind
	Address   negotiate.Address
	Codecs    []string
	Direction policy.Direction
}

func printedSections(d *negotiate.Description) []printedSection {
	var all []printedSection
	sd := d.Pion()
	for _, m := range sd.MediaDescriptions {
		s := printedSection{Media: mediatype.Kind(m.MediaName.Media), Direction: policy.SendRecv}
		if m.MediaName.Port.Value != 0 {
			c := sd.ConnectionInformation
			if m.ConnectionInformation != nil {
				c = m.ConnectionInformation
			}
			s.Address = negotiate.Address{Name: c.Address.Address, Port: uint16(m.MediaName.Port.Value)}
			for _, a := range m.Attributes {
				if _, codec, _ := strings.Cut(a.Value, " "); a.Key == "rtpmap" {
					s.Codecs = append(s.Codecs, strings.ToUpper(codec))
				} else if a.Key == "sendonly" || a.Key == "recvonly" {
					s.Direction = map[string]policy.Direction{"sendonly": policy.SendOnly, "recvonly": policy.RecvOnly}[a.Key]
				}
			}
		}
		all = append(all, s)
	}
	return all
}

// imitate gives a session the codecs, addresses and wishes of an example's author.
func imitate(t *testing.T, s *negotiate.Session, printed []printedSection) {
	var specs []string
	for _, section := range printed {
		for _, codec := range section.Codecs {
			if codec == "MPV/90000" {
				codec = "video/" + codec
			}
			if !slices.Contains(specs, codec) {
				specs = append(specs, codec)
			}
		}
	}
	if specs == nil {
		specs = []string{"PCMU"}
	}
	s.SetPolicy(policyOf(t, strings.Join(specs, " "), policy.Quirks(policy.EventStreams)))
	s.Configure(editing(func(section *negotiate.Section) {
		want := printed[section.Index]
		if section.Reject = want.Address.Port == 0; section.Reject {
			return
		}
		section.Address, section.Direction = want.Address, want.Direction
		if ip, err := netip.ParseAddr(want.Address.Name); err == nil {
			section.Address.IP, section.Address.Name = ip, ""
		}
		section.Formats = slices.DeleteFunc(section.Formats, func(m mediatype.Mapping) bool {
			return !slices.Contains(want.Codecs, strings.ToUpper(string(m.AppendEncoding(nil))))
		})
	}))
}

func playExample(t *testing.T, s *negotiate.Session, side, stem string) {
	read := func(suffix string) *negotiate.Description {
		data, err := os.ReadFile(stem + suffix)
		require.NoError(t, err)
		return parsed(t, string(data))
	}
	offer, answer, name := read(".offer.sdp"), read(".answer.sdp"), filepath.Base(stem)
	if offer.Pion().Origin.Username != side {
		want := printedSections(answer)
		imitate(t, s, want)
		if name == "3.2-2" {
			// The example breaks RFC 3264 §6.1: it answers sendonly with sendrecv. It also adds a codec, as we never do.
			want[0].Direction, want[0].Codecs = policy.RecvOnly, []string{"ILBC/8000"}
		}
		require.Equal(t, want, printedSections(mustAnswer(t, s, offer)), name)
		return
	}
	want := printedSections(offer)
	imitate(t, s, want)
	edits := []negotiate.Edit{{}}
	for _, section := range want[len(s.Streams()):] {
		edits = append(edits, negotiate.Add(section.Media))
	}
	require.Equal(t, want, printedSections(mustOffer(t, s, edits...)), name)
	require.NoError(t, s.Accept(answer), name)
	for i, section := range printedSections(answer) {
		require.Equal(t, section.Address.Port == 0, s.Streams()[i].Rejected != nil, name)
	}
	broken := slices.ContainsFunc(s.Deviations(), func(d negotiate.Deviation) bool { return d.Must && strings.HasPrefix(d.Cite, "RFC 3264") })
	require.Equal(t, name == "3.2-2", broken, "%s: %v", name, s.Deviations())
}

func TestRFC4317FromBothSides(t *testing.T) {
	root := os.Getenv("SDPNEG_CORPUS")
	if root == "" {
		t.Skip("SDPNEG_CORPUS is not set")
	}
	firsts, err := filepath.Glob(filepath.Join(root, "rfc4317", "*-1.offer.sdp"))
	require.NoError(t, err)
	require.Len(t, firsts, 16)
	for _, first := range firsts {
		dialog := strings.TrimSuffix(first, "-1.offer.sdp")
		for _, side := range []string{"alice", "bob"} {
			t.Run(filepath.Base(dialog)+"/"+side, func(t *testing.T) {
				s := sessionOf(t, "PCMU")
				playExample(t, s, side, dialog+"-1")
				if _, err := os.Stat(dialog + "-2.offer.sdp"); err == nil {
					playExample(t, s, side, dialog+"-2")
				}
			})
		}
	}
}
