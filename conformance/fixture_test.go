package conformance_test

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

// testdata/rules/README.md describes the fixtures.
func TestEveryRuleHasFixturesThatHold(t *testing.T) {
	checker := newChecker(t, conformance.Using(withEvenClock(t)), conformance.Within(policy.Limits{Sections: 4}))
	files, err := filepath.Glob("testdata/rules/*.txtar")
	require.NoError(t, err)
	covered := 0
	for _, r := range conformance.Rules() {
		if r.Scope == conformance.ScopeMedia {
			continue
		}
		covered++
		t.Run(r.ID, func(t *testing.T) {
			outcomes := map[string]bool{}
			for name, steps := range cases(t, filepath.Join("testdata/rules", r.ID+".txtar")) {
				outcome, _, _ := strings.Cut(name, "-")
				outcomes[outcome] = true
				want, got := play(t, checker, steps)
				assert.ElementsMatch(t, want, got, name)
				assert.Equal(t, outcome == "fail", strings.Contains(strings.Join(got, "\n"), " "+r.ID+" "), name)
			}
			assert.Equal(t, map[string]bool{"pass": true, "fail": true}, outcomes)
		})
	}
	assert.Len(t, files, covered, "a fixture names no rule about SDP")
}

// withEvenClock adds a media type with a rule of its own.
func withEvenClock(t *testing.T) *payload.Codecs {
	t.Helper()
	codecs, err := payload.Builtin().With(payload.Codec{Type: mediatype.Type{
		Name: "x-even", Kinds: []mediatype.Kind{mediatype.Audio},
		Validate: func(f mediatype.Format) *mediatype.Error {
			if f.ClockRate%2 == 1 {
				return &mediatype.Error{Detail: "the clock is odd"}
			}
			return nil
		},
	}})
	require.NoError(t, err)
	return codecs
}

func cases(t testing.TB, path string) map[string][]txtar.File {
	t.Helper()
	archive, err := txtar.ParseFile(path)
	require.NoError(t, err)
	all := map[string][]txtar.File{}
	for _, f := range archive.Files {
		name, step, _ := strings.Cut(f.Name, " ")
		all[name] = append(all[name], txtar.File{Name: step, Data: f.Data})
	}
	return all
}

// play returns the findings that the steps expect, and those that they get.
func play(t *testing.T, checker *conformance.Checker, steps []txtar.File) (want, got []string) {
	t.Helper()
	report := func(f conformance.Finding) {
		got = append(got, fmt.Sprintf("%s:%d %s %s %s", f.File, f.Line, f.Severity, f.Rule, f.Cite))
		if f.Related != nil {
			got = append(got, fmt.Sprintf("%s:%d related", f.Related.File, f.Related.Line))
		}
	}
	call := checker.NewCall(report)
	var by conformance.Party
	var versions [2]int
	var answer conformance.Source
	for i, step := range steps {
		switch step.Name {
		case "answer":
			by = 1 - by
		case "repeat":
		case "callee offer":
			by = conformance.Callee
		default:
			by = conformance.Caller
		}
		versions[by]++
		source, marks := expand(t, fmt.Sprint("step", i+1), string(step.Data), int(by)+1, versions[by])
		want = append(want, marks...)
		switch step.Name {
		case "alone":
			r, err := checker.Description(source)
			require.NoError(t, err)
			for _, f := range r.Findings {
				report(f)
			}
		case "offer", "callee offer":
			call.Offer(time.Time{}, by, source)
		case "refused offer":
			call.Offer(time.Time{}, by, source)
			call.Refuse(time.Time{})
		case "answer":
			answer = source
			call.Answer(time.Time{}, source)
		case "repeat":
			call.Previewed(answer, source)
		case "capabilities":
			call.Capabilities(by, source)
		case "other":
			call.Other(by, source)
		default:
			t.Fatalf("unknown step %q", step.Name)
		}
	}
	return want, got
}

// expand turns a part of a fixture into a description and the findings that it expects.
func expand(t testing.TB, file, text string, host, version int) (source conformance.Source, marks []string) {
	t.Helper()
	if !strings.HasPrefix(text, "v=") {
		origin := fmt.Sprintf("o=- %d %d IN IP4 192.0.2.%[1]d", host, version)
		if strings.HasPrefix(text, "o=") {
			origin, text, _ = strings.Cut(text, "\n")
		}
		text = fmt.Sprintf("v=0\n%s\ns=-\nc=IN IP4 192.0.2.%d\nt=0 0\n%s", origin, host, text)
	}
	source.File = file
	number := 0
	for line := range strings.Lines(text) {
		parts := strings.Split(strings.TrimSuffix(line, "\n"), " # ")
		at := 0
		if parts[0] != "" {
			number++
			at = number
			unquoted, err := strconv.Unquote(`"` + strings.TrimSuffix(parts[0]+`\r\n`, `\c\r\n`) + `"`)
			require.NoError(t, err, line)
			source.SDP = append(source.SDP, unquoted...)
		}
		for _, mark := range parts[1:] {
			marks = append(marks, fmt.Sprintf("%s:%d %s", file, at, mark))
		}
	}
	return source, marks
}
