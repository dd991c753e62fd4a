package conformance_test

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/conformance"
)

func TestBrowserOffersAndOurAnswersAreClean(t *testing.T) {
	checker := newChecker(t, conformance.WarningsFatal(), conformance.Disable("extmap-direction")) // which Firefox breaks
	for _, browser := range []string{"chromium", "firefox"} {
		var sources []conformance.Source
		for _, suffix := range []string{".sdp", ".answer.sdp"} {
			data, err := os.ReadFile("../testdata/offers/browsers/" + browser + suffix)
			require.NoError(t, err)
			sources = append(sources, conformance.Source{File: browser + suffix, SDP: data})
		}
		report, err := checker.Dialog(append(sources, sources...)...)
		require.NoError(t, err)
		assert.NoError(t, report.Err())
	}
}
