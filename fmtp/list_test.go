package fmtp_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/fmtp"
)

func list(t testing.TB, text string) fmtp.List {
	t.Helper()
	l, err := fmtp.Parse(text)
	require.NoError(t, err)
	return l
}

type item [2]string

func items(l fmtp.List) []item {
	var all []item
	for name, value := range l.All() {
		all = append(all, item{name, value})
	}
	return all
}

func TestListItems(t *testing.T) {
	for text, want := range map[string][]item{
		"":                      nil,
		" ; ;":                  nil,
		"bitrate=24000":         {{"bitrate", "24000"}},
		" a = 1 ;\tB=2; ":       {{"a", "1"}, {"B", "2"}},
		"0-15,66":               {{"", "0-15,66"}},
		"111/111":               {{"", "111/111"}},
		"sets=Z0I=,aM4=;x=":     {{"sets", "Z0I=,aM4="}, {"x", ""}},
		"=1":                    {{"", "=1"}},
		"INT-delay: A:1;mode:2": {{"INT-delay", "A:1"}, {"", "mode:2"}},
	} {
		assert.Equal(t, want, items(list(t, text)), "%q", text)
	}
}

func TestListRefusesControlCharacters(t *testing.T) {
	for _, text := range []string{"a=1\r\na=sendonly", "\x00", "a=\x1b[2J", "\x7f"} {
		_, err := fmtp.Parse(text)
		require.ErrorContains(t, err, "control character")
		assert.NotContains(t, err.Error(), text)
	}
}

func TestListGet(t *testing.T) {
	l := list(t, "maxbitrate=1;x=bitrate=2;0-15;BitRate=3;bitrate=4;flag")
	for name, want := range map[string]string{"bitrate": "3", "": "0-15", "FLAG": ""} {
		got, ok := l.Get(name)
		assert.True(t, ok, name)
		assert.Equal(t, want, got, name)
	}
	_, ok := l.Get("rate")
	assert.False(t, ok, "a name is never a substring")
}

func TestListWithAndWithout(t *testing.T) {
	l := list(t, "a=1; 0-15; A=2; b=3; a")
	assert.Equal(t, "0-15;b=3", l.Without("a").String())
	assert.Equal(t, l, l.Without("c"))
	changed, err := l.With("a", "4")
	require.NoError(t, err)
	assert.Equal(t, "0-15;b=3;a=4", changed.String())

	for _, bad := range []item{{"", ""}, {"a", "1;b=2"}, {"a=b", "1"}, {"", "a=1"}, {"a", " 1"}, {"a", "1\n"}} {
		same, err := l.With(bad[0], bad[1])
		assert.ErrorContains(t, err, "is not one parameter", "%q", bad)
		assert.Equal(t, l, same)
	}
}

func FuzzList(f *testing.F) {
	f.Add("a=1; 0-15;A = 2", "a", "3")
	f.Add("int-delay: A:1;flag;=", "", "111/111")
	f.Fuzz(func(t *testing.T, text, name, value string) {
		l, err := fmtp.Parse(text)
		if err != nil {
			return
		}
		require.Equal(t, l, list(t, l.String()))
		rest := l.Without(name)
		_, left := rest.Get(name)
		require.False(t, left)
		if changed, err := l.With(name, value); err == nil {
			require.Equal(t, append(items(rest), item{name, value}), items(list(t, changed.String())))
		}
	})
}
