package conformance_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/conformance"
)

var (
	codeSpan     = regexp.MustCompile("`([^`]+)`")
	testFunction = regexp.MustCompile(`(?m)^func (Test\w+)\(t \*testing\.T\)`)
)

// On the page, every code span is a rule ID, or a test as FOLDER.TestName.
func TestClausesNameWhatExists(t *testing.T) {
	page, err := os.ReadFile("../docs/clauses.md")
	require.NoError(t, err)
	spans := codeSpan.FindAllStringSubmatch(string(page), -1)
	require.NotEmpty(t, spans)

	rules, tests := conformance.Rules(), map[string][]string{}
	for _, span := range spans {
		folder, name, isTest := strings.Cut(span[1], ".")
		if !isTest {
			assert.True(t, slices.ContainsFunc(rules, func(r conformance.Rule) bool { return r.ID == span[1] }), "there is no rule %s", span[0])
			continue
		}
		if tests[folder] == nil {
			tests[folder] = testsIn(t, filepath.Join("..", folder))
		}
		assert.True(t, slices.Contains(tests[folder], name), "there is no test %s", span[0])
	}
}

func testsIn(t *testing.T, folder string) (names []string) {
	t.Helper()
	files, err := filepath.Glob(filepath.Join(folder, "*_test.go"))
	require.NoError(t, err)
	for _, file := range files {
		source, err := os.ReadFile(file)
		require.NoError(t, err)
		for _, match := range testFunction.FindAllSubmatch(source, -1) {
			names = append(names, string(match[1]))
		}
	}
	return names
}
