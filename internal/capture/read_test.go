package capture_test

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/internal/capture"
	ct "github.com/sdpneg/sdpneg/internal/capture/capturetest"
)

const (
	alice, bob   = "192.0.2.1:5062", "192.0.2.2:7000"
	alice6, bob6 = "[2001:db8::1]:5062", "[2001:db8::2]:7000"
)

func Example() {
	file := ct.New()
	file.UDP(alice, bob, []byte("ping"))
	stats, err := capture.Read(bytes.NewReader(file.Bytes()), func(p *capture.Packet) error {
		fmt.Printf("frame %d, %v to %v: %q\n", p.Number, p.From, p.To, p.Payload)
		return nil
	})
	fmt.Println(stats.Frames, err)
	// Output:
	// frame 1, 192.0.2.1:5062 to 192.0.2.2:7000: "ping"
	// 1 <nil>
}

func invite(n int) []byte {
	return fmt.Appendf(nil, "INVITE sip:bob@example.com SIP/2.0\r\nVia: SIP/2.0/TCP example.com\r\nCSeq: %d INVITE\r\n"+
		"Content-Type: application/sdp\r\nContent-Length: 10\r\n\r\nv=0\r\ns=-\r\n", n)
}

func read(t *testing.T, file []byte) (packets []capture.Packet, stats capture.Stats) {
	t.Helper()
	stats, err := capture.Read(bytes.NewReader(file), func(p *capture.Packet) error {
		packets = append(packets, *p)
		packets[len(packets)-1].Payload = bytes.Clone(p.Payload)
		return nil
	})
	require.NoError(t, err)
	return packets, stats
}

func requirePayloads(t *testing.T, file *ct.File, want ...[]byte) ([]capture.Packet, capture.Stats) {
	t.Helper()
	packets, stats := read(t, file.Bytes())
	var got [][]byte
	for _, p := range packets {
		got = append(got, p.Payload)
	}
	require.Equal(t, fmt.Sprintf("%q", want), fmt.Sprintf("%q", got))
	return packets, stats
}

func ignore(*capture.Packet) error { return nil }

// prefix puts a header, written in hexadecimal, before its payload.
func prefix(header string, payload []byte) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(header, " ", ""))
	if err != nil {
		panic(err)
	}
	return append(b, payload...)
}

type encapsulation struct {
	link  uint32
	frame []byte
}

func encapsulations() map[string]encapsulation {
	const macs, raw = "020000000002 020000000001", 101
	v4, v6 := ct.UDP(alice, bob, invite(1)), ct.UDP(alice6, bob6, invite(1))
	eth := ct.Ethernet(v4)
	inIP := func(protocol byte, header string, b []byte) encapsulation {
		return encapsulation{raw, ct.IP(netip.MustParseAddr("198.51.100.1"), netip.MustParseAddr("198.51.100.2"), protocol, prefix(header, b))}
	}
	inUDP := func(port, header string, b []byte) encapsulation {
		return encapsulation{raw, ct.UDP("198.51.100.1:40000", "198.51.100.2:"+port, prefix(header, b))}
	}
	hep := fmt.Sprintf("48455033 %04x 00000003000ac0000201 00000004000ac0000202 00000007000813c6 0000000800081b58 0000000f%04x",
		48+len(invite(1)), 6+len(invite(1)))
	extended := prefix("3c00 0104 00000000 1100 0104 00000000", v6[40:])
	return map[string]encapsulation{
		"Ethernet":   {1, append(slices.Clone(eth), 1, 2, 3, 4)},
		"SNAP":       {1, prefix(macs+fmt.Sprintf("%04x aaaa03 000000 0800", 8+len(v4)), v4)},
		"QinQ":       {1, prefix(macs+"88a8 0001 8100 0002 0800", v4)},
		"MPLS":       {1, prefix(macs+"8847 00010040 00020140", v6)},
		"pseudowire": {1, prefix(macs+"8847 00020140 00000000", eth)},
		"PPPoE":      {1, prefix(macs+fmt.Sprintf("8864 1100 0001 %04x 0021", 2+len(v4)), v4)},
		"cooked":     {113, prefix("0000 0001 0006 0200000000010000 0800", v4)},
		"cooked v2":  {276, prefix("86dd 0000 00000001 0001 00 06 0200000000010000", v6)},
		"null":       {0, prefix("1e000000", v6)},
		"loop":       {108, prefix("00000002", v4)},
		"extensions": {raw, ct.IP(netip.MustParseAddr("2001:db8::1"), netip.MustParseAddr("2001:db8::2"), 0, extended)},
		"IP in IP":   inIP(4, "", v4),
		"6in4":       inIP(41, "", v6),
		"GRE":        inIP(47, "2000 0800 00000007", v4),
		"ERSPAN I":   inIP(47, "0000 88be", eth),
		"ERSPAN II":  inIP(47, "1000 88be 00000001 10010001 00000000", eth),
		"ERSPAN III": inIP(47, "1000 22eb 00000001 20010001 00000000 00000001 0000000000000000", eth),
		"VXLAN":      inUDP("4789", "08000000 00000100", eth),
		"Geneve":     inUDP("6081", "0100 6558 00000100 01020300", eth),
		"GTP-U":      inUDP("2152", fmt.Sprintf("30ff %04x 00000001", len(v4)), v4),
		"GTP-U 5G":   inUDP("2152", fmt.Sprintf("34ff %04x 00000001 00000085 01000900", 8+len(v6)), v6),
		"TZSP":       inUDP("37008", "0100 0001 00 0a01c0 01", eth),
		"HEP":        inUDP("9060", hep, invite(1)),
	}
}

func TestEncapsulations(t *testing.T) {
	for name, e := range encapsulations() {
		t.Run(name, func(t *testing.T) {
			file := ct.NewLink(e.link)
			file.Frame(e.frame)
			packets, _ := requirePayloads(t, file, invite(1))
			require.Contains(t, []string{alice + bob, alice6 + bob6}, packets[0].From.String()+packets[0].To.String())

			file = ct.NewLink(e.link)
			for file.Snap = 1; file.Snap < len(e.frame)-4; file.Snap++ {
				file.Frame(e.frame)
			}
			packets, stats := read(t, file.Bytes())
			require.Equal(t, stats.Frames, stats.Cut)
			for _, p := range packets {
				require.True(t, p.Cut)
			}
		})
	}
}

func TestTunnelPortsCarryOtherTraffic(t *testing.T) {
	rtp, stun := prefix("8000", make([]byte, 30)), prefix("0001 0000 2112a442", make([]byte, 12))
	for _, port := range []string{"2152", "4500", "4789", "6081", "8472", "37008"} {
		file := ct.New()
		for _, payload := range [][]byte{rtp, stun, invite(1)} {
			file.UDP(alice, "192.0.2.2:"+port, payload)
		}
		requirePayloads(t, file, rtp, stun, invite(1))
	}
}

func TestFragmentsInAnyOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		for _, ip := range [][]byte{ct.UDP(alice, bob, invite(1)), ct.UDP(alice6, bob6, invite(1))} {
			pieces, file := ct.Fragments(ip, 7, 8+8*random.IntN(8)), ct.NewNG()
			for _, i := range random.Perm(len(pieces)) {
				file.Frame(ct.Ethernet(pieces[i]))
			}
			packets, _ := requirePayloads(t, file, invite(1))
			require.Equal(t, len(pieces), packets[0].Number)
		}
	}
}

func TestFragmentsExpire(t *testing.T) {
	file := ct.New()
	for _, piece := range ct.Fragments(ct.UDP(alice, bob, invite(1)), 7, 96) {
		file.Frame(ct.Ethernet(piece))
		file.Wait(time.Minute)
	}
	_, stats := requirePayloads(t, file)
	require.Equal(t, 2, stats.Abandoned)
}

func block(order binary.AppendByteOrder, kind uint32, body []byte) []byte {
	body = append(body, make([]byte, -len(body)&3)...)
	size := uint32(12 + len(body))
	return order.AppendUint32(append(order.AppendUint32(order.AppendUint32(nil, kind), size), body...), size)
}

// mixedFile has a big-endian section with two link types and a custom block,
// then a little-endian one.
func mixedFile() []byte {
	be, ip, second := binary.BigEndian, ct.UDP(alice, bob, []byte("ping")), ct.NewNG()
	second.UDP(alice, bob, []byte("ping"))
	return slices.Concat(
		block(be, 0x0a0d0d0a, prefix("1a2b3c4d 00010000 ffffffffffffffff", nil)),
		block(be, 1, prefix("0001 0000 00000000", nil)),
		block(be, 1, prefix("0065 0000 00000000 0009 0001 09000000 000e 0008 000000000000000a 00000000", nil)),
		block(be, 0xbad, prefix("00007ed9", nil)),
		block(be, 6, prefix("00000001 00000000 3b9aca05 00000020 00000020", ip)),
		block(be, 3, prefix("0000002e", ct.Ethernet(ip))),
		second.Bytes())
}

func TestFileFormats(t *testing.T) {
	packets, _ := read(t, mixedFile())
	require.Len(t, packets, 3)
	require.Equal(t, []int{2, 3, 4}, []int{packets[0].Number, packets[1].Number, packets[2].Number})
	require.Equal(t, time.Unix(11, 5).UTC(), packets[0].Time)
	require.Equal(t, time.Unix(1700000000, 0).UTC(), packets[2].Time)

	const bigEndianNanos = "a1b23c4d 00020004 00000000 00000000 ffffffff 00000065 0000000b 00000005 00000020 00000020"
	packets, _ = read(t, prefix(bigEndianNanos, ct.UDP(alice, bob, []byte("ping"))))
	require.Equal(t, time.Unix(11, 5).UTC(), packets[0].Time)
	require.False(t, capture.Sniff([]byte("\n\r\r\nv=0\r\no=- 1 1")))
}

func TestDamage(t *testing.T) {
	for _, file := range []*ct.File{ct.New(), ct.NewNG()} {
		file.UDP(alice, bob, invite(1))
		offset := len(file.Bytes())
		file.UDP(alice, bob, invite(2))
		damaged := [][]byte{append(bytes.Clone(file.Bytes()[:offset]), bytes.Repeat([]byte{0xf0, 0xff, 0xff, 0x7f}, 8)...)}
		for end := offset + 1; end < len(file.Bytes()); end++ {
			damaged = append(damaged, file.Bytes()[:end])
		}
		for _, b := range damaged {
			visited := 0
			_, err := capture.Read(bytes.NewReader(b), func(*capture.Packet) error { visited++; return nil })
			var damage *capture.DamageError
			require.ErrorAs(t, err, &damage)
			require.Equal(t, []int{1, 2, offset}, []int{visited, damage.Frame, int(damage.Offset)})
		}
	}
}

func TestVisitorStops(t *testing.T) {
	stop := errors.New("enough")
	stats, err := capture.Read(bytes.NewReader(mixedFile()), func(*capture.Packet) error { return stop })
	require.Equal(t, stop, err)
	require.Equal(t, 2, stats.Frames)
}

func media(file *ct.File, packets int) []byte {
	for range packets / 2 {
		file.UDP(alice, bob, prefix("8000", make([]byte, 170)))
		file.UDP(alice6, bob6, prefix("8000", make([]byte, 170)))
	}
	return file.Bytes()
}

func TestDatagramsDoNotAllocate(t *testing.T) {
	for _, start := range []func() *ct.File{ct.New, ct.NewNG} {
		file := media(start(), 5000)
		require.Less(t, testing.AllocsPerRun(3, func() { _, _ = capture.Read(bytes.NewReader(file), ignore) }), 30.0)
	}
}

func BenchmarkDatagrams(b *testing.B) {
	for name, file := range map[string][]byte{"pcap": media(ct.New(), 10000), "pcapng": media(ct.NewNG(), 10000)} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(file)))
			b.ReportAllocs()
			for b.Loop() {
				_, _ = capture.Read(bytes.NewReader(file), ignore)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/10000, "ns/packet")
		})
	}
}

func FuzzRead(f *testing.F) {
	f.Add(mixedFile())
	for _, e := range encapsulations() {
		file := ct.NewLink(e.link)
		file.Frame(e.frame)
		f.Add(file.Bytes())
	}
	file := ct.New()
	up, _ := file.TCP(alice, bob)
	for _, piece := range ct.Fragments(ct.TCP(alice, bob, up.Seq+9, 0, ct.ACK, invite(1)), 1, 96) {
		file.Frame(ct.Ethernet(piece))
	}
	f.Add(file.Bytes())
	f.Fuzz(func(t *testing.T, file []byte) {
		_, err := capture.Read(bytes.NewReader(file), ignore)
		if damage := new(capture.DamageError); err != nil {
			require.ErrorAs(t, err, &damage)
			require.NotErrorIs(t, err, io.EOF)
			require.LessOrEqual(t, damage.Offset, int64(len(file)))
		}
	})
}
