package negotiate_test

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// The keys of RFC 4568 §7.1.5.
const (
	samsKey     = "WVNfX19zZW1jdGwgKCkgewkyMjA7fQp9CnVubGVz"
	jillsKey    = "PS1uQCVeeCFCanVmcjkpPywjNWhcYD0mXXtxaVBR"
	savpSection = "m=audio 5004 RTP/SAVP 0"
	sha80Line   = "a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:" + samsKey
)

func srtpSession(t *testing.T, mode policy.Mode, opts ...policy.Option) *negotiate.Session {
	t.Helper()
	return sessionOf(t, "PCMU", append(opts, policy.SRTP(mode), policy.SRTPSuites(policy.AES128SHA80, policy.AES128SHA32))...)
}

func inlineOf(k negotiate.Key) string {
	return base64.StdEncoding.EncodeToString(slices.Concat(k.Master, k.Salt))
}

func TestSDESExampleOfRFC4568(t *testing.T) {
	s := srtpSession(t, policy.Required)
	answer := mustAnswer(t, s, fromPeer(t, 1, savpSection,
		"a=crypto:2 F8_128_HMAC_SHA1_80 inline:"+jillsKey+"|2^20|1:4",
		"a=crypto:7 AES_CM_128_HMAC_SHA1_80 inline:"+samsKey+"|2^20|1:4 FEC_ORDER=FEC_SRTP"))
	keys := s.Streams()[0].SRTP
	require.Equal(t, []string{"m=audio 6004 RTP/SAVP 0", "a=crypto:7 AES_CM_128_HMAC_SHA1_80 inline:" + inlineOf(keys.Send)}, linesOf(answer, "m=", "a=crypto"))
	require.Equal(t, []negotiate.Key{{Master: []byte("YS___semctl () {"), Salt: []byte("\t220;}\n}\nunles"), MKI: []byte{0, 0, 0, 1}, Lifetime: 1 << 20}}, keys.Receive)
	require.Empty(t, s.Deviations())
}

// Sizes from RFC 4568 §6.2, RFC 6188 §4 and RFC 7714 §12.
func TestSDESSuitesBetweenTwoSessions(t *testing.T) {
	for suite, sizes := range map[policy.Suite][2]int{
		policy.AES128SHA80: {16, 14}, policy.AES128SHA32: {16, 14}, policy.AES256SHA80: {32, 14},
		policy.AES256SHA32: {32, 14}, policy.AES128GCM: {16, 12}, policy.AES256GCM: {32, 12},
	} {
		a, b := sessionOf(t, "PCMU", policy.SRTP(policy.Required)), sessionOf(t, "PCMU", policy.SRTP(policy.Optional), policy.SRTPSuites(suite))
		require.NoError(t, a.Accept(mustAnswer(t, b, mustOffer(t, a))))
		x, y := a.Streams()[0].SRTP, b.Streams()[0].SRTP
		require.Equal(t, suite, x.Suite)
		require.Equal(t, sizes, [2]int{len(x.Send.Master), len(x.Send.Salt)})
		require.Equal(t, []negotiate.Key{x.Send}, y.Receive)
		require.Equal(t, []negotiate.Key{y.Send}, x.Receive)
		require.NotEqual(t, x.Send, y.Send)
	}
}

func TestSDESModesAnswering(t *testing.T) {
	const no, plain, srtp = "refused", "plain", "SRTP"
	for name, c := range map[string]struct {
		lines []string
		want  [3]string // off, optional, required
	}{
		"plain":                  {[]string{pcmuSection}, [3]string{plain, plain, no}},
		"opportunistic":          {[]string{pcmuSection, sha80Line}, [3]string{plain, srtp, srtp}},
		"opportunistic, bad key": {[]string{pcmuSection, sha80Line + "AAAA"}, [3]string{plain, plain, no}},
		"secure":                 {[]string{savpSection, sha80Line}, [3]string{no, srtp, srtp}},
		"optional parameters":    {[]string{savpSection, sha80Line + " WSH=128 -X=1"}, [3]string{no, srtp, srtp}},
		"no key":                 {[]string{savpSection}, [3]string{no, no, no}},
		"long key":               {[]string{savpSection, sha80Line + "AAAA"}, [3]string{no, no, no}},
		"long lifetime":          {[]string{savpSection, sha80Line + "|2^49"}, [3]string{no, no, no}},
		"unencrypted":            {[]string{savpSection, sha80Line + " UNENCRYPTED_SRTP"}, [3]string{no, no, no}},
		"unauthenticated":        {[]string{savpSection, sha80Line + " UNAUTHENTICATED_SRTP"}, [3]string{no, no, no}},
		"unknown parameter":      {[]string{savpSection, sha80Line + " X=1"}, [3]string{no, no, no}},
		"key at session level":   {[]string{sha80Line, savpSection}, [3]string{no, no, no}},
		"DTLS":                   {[]string{"m=audio 5004 UDP/TLS/RTP/SAVP 0", sha80Line}, [3]string{no, no, no}},
	} {
		for mode, want := range c.want {
			t.Run(name+"/"+policy.Mode(mode).String(), func(t *testing.T) {
				s, offer := srtpSession(t, policy.Mode(mode)), fromPeer(t, 1, c.lines...)
				if want == no {
					answerRefused(t, s, negotiate.ErrNotAcceptable, offer)
					return
				}
				answer := mustAnswer(t, s, offer)
				require.Equal(t, want == srtp, len(linesOf(answer, "a=crypto")) == 1)
				require.Equal(t, want == srtp, s.Streams()[0].Encrypted)
				require.Equal(t, []string{strings.Replace(c.lines[0], "5004", "6004", 1)}, linesOf(answer, "m="))
			})
		}
	}
}

// RFC 8643 §3.1, §3.3.
func TestOptionalSDESOfferTakesEitherAnswer(t *testing.T) {
	s := srtpSession(t, policy.Optional)
	offer := mustOffer(t, s)
	require.Equal(t, []string{"m=audio 6004 RTP/AVP 0"}, linesOf(offer, "m="))
	require.Len(t, linesOf(offer, "a=crypto"), 2)
	plain := s.Clone()
	require.NoError(t, plain.Accept(fromPeer(t, 1, pcmuSection)))
	require.False(t, plain.Streams()[0].Encrypted)
	require.NoError(t, s.Accept(fromPeer(t, 1, pcmuSection, sha80Line)))
	require.Equal(t, samsKey, inlineOf(s.Streams()[0].SRTP.Receive[0]))
}

// RFC 4568 §5.1.3, §7.1.3.
func TestSDESInvalidAnswers(t *testing.T) {
	for _, mode := range []policy.Mode{policy.Optional, policy.Required} {
		s := srtpSession(t, mode)
		ours := linesOf(mustOffer(t, s), "a=crypto")[0]
		section := map[policy.Mode]string{policy.Optional: pcmuSection, policy.Required: savpSection}[mode]
		for name, lines := range map[string][]string{
			"no key":             {savpSection},
			"our own key":        {section, ours},
			"another tag":        {section, strings.Replace(sha80Line, ":1", ":9", 1)},
			"another line's tag": {section, strings.Replace(sha80Line, ":1", ":2", 1)},
			"unoffered suite":    {section, strings.Replace(sha80Line, "AES_CM", "F8", 1)},
			"short key":          {section, sha80Line[:len(sha80Line)-4]},
			"unencrypted":        {section, sha80Line + " UNENCRYPTED_SRTP"},
		} {
			t.Run(mode.String()+"/"+name, func(t *testing.T) { acceptRefused(t, s, negotiate.ErrInvalidAnswer, fromPeer(t, 1, lines...)) })
		}
	}
}

func TestQuirkRenumberedCryptoTags(t *testing.T) {
	s := srtpSession(t, policy.Required, policy.Quirks(policy.RenumberedCryptoTags))
	offered := linesOf(mustOffer(t, s), "a=crypto")
	require.NoError(t, s.Accept(fromPeer(t, 1, savpSection, "a=crypto:1 AES_CM_128_HMAC_SHA1_32 inline:"+samsKey)))
	require.Equal(t, offered[1], "a=crypto:2 AES_CM_128_HMAC_SHA1_32 inline:"+inlineOf(s.Streams()[0].SRTP.Send))
	require.Equal(t, []string{"answer-crypto-choice"}, rulesOf(s.Deviations()))
}

func TestNoSilentDowngrade(t *testing.T) {
	encrypted := func(t *testing.T) *negotiate.Session {
		s := srtpSession(t, policy.Optional)
		mustAnswer(t, s, fromPeer(t, 1, pcmuSection, sha80Line))
		return s
	}
	for name, lines := range map[string][]string{
		"re-offer without a key":    {pcmuSection},
		"re-offer with a bad key":   {pcmuSection, sha80Line + "AAAA"},
		"re-offer in a new section": {"m=audio 0 RTP/AVP 0", pcmuSection},
	} {
		t.Run(name, func(t *testing.T) {
			answerRefused(t, encrypted(t), negotiate.ErrNotAcceptable, fromPeer(t, 2, lines...))
		})
	}
	t.Run("answer to a re-offer or a refresh", func(t *testing.T) {
		s, refreshed := encrypted(t), encrypted(t)
		mustOffer(t, s)
		acceptRefused(t, s, negotiate.ErrInvalidAnswer, fromPeer(t, 2, pcmuSection))
		mustRefresh(t, refreshed)
		acceptRefused(t, refreshed, negotiate.ErrInvalidAnswer, fromPeer(t, 2, pcmuSection))
	})
	t.Run("plain answer to a secure offer", func(t *testing.T) {
		s := srtpSession(t, policy.Required)
		mustOffer(t, s)
		acceptRefused(t, s, negotiate.ErrInvalidAnswer, fromPeer(t, 1, pcmuSection))
	})
	t.Run("final answer after an encrypted provisional one", func(t *testing.T) {
		s := srtpSession(t, policy.Optional)
		mustOffer(t, s)
		require.NoError(t, s.AcceptProvisional(fromPeer(t, 1, pcmuSection, sha80Line)))
		// Another device may answer, so the host is told and not overruled.
		require.NoError(t, s.Accept(fromPeer(t, 2, pcmuSection)))
		require.True(t, s.Streams()[0].Changed.Has(negotiate.SendKeyChanged|negotiate.ReceiveKeyChanged))
	})
	t.Run("after the stream was rejected once", func(t *testing.T) {
		s := srtpSession(t, policy.Optional)
		second := []string{"m=audio 5006 RTP/AVP 0", "a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:" + jillsKey}
		mustAnswer(t, s, fromPeer(t, 1, append([]string{pcmuSection, sha80Line}, second...)...))
		for version := 2; version <= 3; version++ {
			mustAnswer(t, s, fromPeer(t, version, append([]string{pcmuSection}, second...)...))
			require.Equal(t, []negotiate.Reason{negotiate.Insecure, ""}, rejectionsOf(s.Streams()), "version %d", version)
		}
	})
}

// RFC 4568 §7.1.4.
func TestKeysStayUntilWeMoveOrRenew(t *testing.T) {
	a, b := srtpSession(t, policy.Required), srtpSession(t, policy.Required)
	exchange := func(from, to *negotiate.Session, edits ...negotiate.Edit) negotiate.Key {
		require.NoError(t, from.Accept(mustAnswer(t, to, mustOffer(t, from, edits...))))
		return a.Streams()[0].SRTP.Send
	}
	first, theirs := exchange(a, b), b.Streams()[0].SRTP.Send
	a.Hold()
	require.Equal(t, first, exchange(a, b))
	require.Equal(t, first, exchange(b, a))
	mustOffer(t, a, negotiate.Renew(0))
	require.NoError(t, a.Rollback())
	require.Equal(t, first, exchange(a, b))
	renewed := exchange(a, b, negotiate.Renew(0))
	require.NotEqual(t, first, renewed)
	require.Equal(t, negotiate.ReceiveKeyChanged, b.Streams()[0].Changed)
	a.Configure(editing(func(s *negotiate.Section) { s.Address.Port = 7000 }))
	require.NotEqual(t, renewed, exchange(b, a))
	require.Equal(t, theirs, b.Streams()[0].SRTP.Send)
}

func TestKeysAreNeverPrinted(t *testing.T) {
	s, offer := srtpSession(t, policy.Required), fromPeer(t, 1, savpSection, sha80Line, "a=crypto:2 "+samsKey+" inline:"+samsKey, "a=crypto:inline:"+samsKey)
	mustAnswer(t, s, offer)
	stream := s.Streams()[0]
	_, refusal := srtpSession(t, policy.Required).Answer(fromPeer(t, 1, savpSection, sha80Line+" "+samsKey))
	require.Error(t, refusal)
	_, unusable := srtpSession(t, policy.Required).Answer(fromPeer(t, 1, "m=audio 5004 RTP/SAVP 8", sha80Line))
	require.Error(t, unusable)
	forms := []string{samsKey[:16], strings.ToUpper(samsKey[:16]), "YS___sem", "89 83 95 95", "59535f5f", "59535F5F", "0x59, 0x53", "89,83,95", inlineOf(stream.SRTP.Send)[:16]}
	for name, value := range map[string]any{
		"Secret": stream.SRTP.Receive[0].Master, "Key": stream.SRTP.Receive[0], "SRTP": stream.SRTP, "Stream": stream,
		"Description": offer, "Session": s, "Deviations": s.Deviations(), "bad line": refusal, "no codec": unusable, "SIPRefusal": negotiate.SIPRefusalFor(refusal),
	} {
		t.Run(name, func(t *testing.T) {
			data, _ := json.Marshal(value)
			texts := map[string]string{"JSON": string(data)}
			for verb := range strings.FieldsSeq("%v %+v %#v %s %q %x %X %d %t") {
				texts[verb] = fmt.Sprintf(verb, value)
			}
			var leaks []string
			for how, text := range texts {
				if slices.ContainsFunc(forms, func(form string) bool { return strings.Contains(text, form) }) {
					leaks = append(leaks, how)
				}
			}
			require.Empty(t, leaks)
		})
	}
}
