package rule

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestEveryRuleIsComplete(t *testing.T) {
	assert.NotEmpty(t, declared)
	for id, r := range declared {
		assert.Same(t, r, ByID(id))
		assert.Regexp(t, `^[a-z0-9]+(-[a-z0-9]+)*$`, id)
		assert.Regexp(t, `^RFC \d+ §\d+(\.\d+)*`, r.Cite, id)
		assert.Regexp(t, `^\S.*\.$`, r.Summary, id)
		assert.Regexp(t, `^\S.*\.$`, r.Fix, id)
	}
	assert.Nil(t, ByID("no-such-rule"))
}

func TestExcerpt(t *testing.T) {
	full := strings.Repeat("x", 80)
	assert.Equal(t, full, Excerpt(full))
	assert.Equal(t, full+"...", Excerpt(full+"y"))
	assert.Equal(t, full[1:]+"...", Excerpt(full[1:]+"é"), "a character is never split")
}

func Example() {
	f := AnswerDirection.At(8, "%s is answered with %s", "sendonly", "sendrecv").Against(7)
	fmt.Printf("line %d against line %d: %s (%s)\n", f.Line, f.Related, f.Message, f.Cite)
	// Output: line 8 against line 7: sendonly is answered with sendrecv (RFC 3264 §6.1)
}
