package embedding_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestEverySnippetIsInAnExample(t *testing.T) {
	words := func(text []byte) string { return strings.Join(strings.Fields(string(text)), " ") }
	examples := words(must(os.ReadFile("example_test.go")))
	snippets := regexp.MustCompile("(?s)```go\\s(.*?)```").FindAllSubmatch(must(os.ReadFile("../../docs/sip.md")), -1)
	require.NotEmpty(t, snippets)
	for _, snippet := range snippets {
		require.Truef(t, strings.Contains(examples, words(snippet[1])), "example_test.go lacks:\n%s", snippet[1])
	}
}
