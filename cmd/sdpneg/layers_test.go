package main

import (
	"encoding/json"
	"go/ast"
	"go/parser"
	"go/token"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestImportsPointOneWay(t *testing.T) {
	const module = "github.com/sdpneg/sdpneg/"
	layers := []string{"fmtp", "mediatype", "payload", "policy", "negotiate", "conformance", "conformance/scan", "cmd/sdpneg"}
	for i, layer := range layers[:slices.Index(layers, "conformance/scan")] {
		out, err := exec.CommandContext(t.Context(), "go", "list", "-deps", module+layer).Output()
		require.NoError(t, err, layer)
		require.Contains(t, strings.Fields(string(out)), module+layer)
		for dep := range strings.FieldsSeq(string(out)) {
			assert.NotContains(t, layers[i+1:], strings.TrimPrefix(dep, module), "%s depends on a layer above it", layer)
			assert.NotRegexp(t, "gopacket|cobra|pflag", dep, layer)
		}
	}
}

func TestNegotiateNamesNoCodec(t *testing.T) {
	var builtin struct{ Codecs []struct{ Name string } }
	_, listed, _ := call(nil, "codecs", "--json")
	require.NoError(t, json.Unmarshal([]byte(listed), &builtin))
	codecs := map[string]bool{}
	for _, codec := range builtin.Codecs {
		codecs[strings.Join(words(codec.Name), "")] = true
	}
	for _, text := range []string{"isG719", "opusRate", "PCMUClock", `"a=rtpmap:101 telephone-event/8000"`} {
		require.NotEmpty(t, named(codecs, text), text)
	}
	require.Empty(t, named(codecs, "offeredFormat"))

	names, err := filepath.Glob(moduleRoot + "/negotiate/*.go")
	require.NoError(t, err)
	require.NotEmpty(t, names)
	positions := token.NewFileSet()
	for _, name := range names {
		if strings.HasSuffix(name, "_test.go") {
			continue
		}
		file, err := parser.ParseFile(positions, name, nil, parser.SkipObjectResolution)
		require.NoError(t, err)
		for node := range ast.Preorder(file) {
			var text string
			switch node := node.(type) {
			case *ast.Ident:
				text = node.Name
			case *ast.BasicLit:
				text = node.Value
			}
			if codec := named(codecs, text); codec != "" {
				t.Errorf("%v: %s names %s", positions.Position(node.Pos()), text, codec)
			}
		}
	}
}

var (
	wordStart = regexp.MustCompile(`([A-Z][a-z])`)
	word      = regexp.MustCompile(`[A-Z]+[a-z]*|[a-z]+|[0-9]+`)
)

// words splits prose or a name in mixed caps, and returns it in lower case.
func words(text string) []string {
	return strings.Fields(strings.ToLower(strings.Join(word.FindAllString(wordStart.ReplaceAllString(text, " $1"), -1), " ")))
}

// named returns the codec that some adjacent words of a text spell, or "".
func named(codecs map[string]bool, text string) string {
	all := words(text)
	for i := range all {
		spelt := ""
		for _, next := range all[i:] {
			if spelt += next; codecs[spelt] {
				return spelt
			}
		}
	}
	return ""
}
