package mediatype_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
)

func TestEventListIsAlwaysOurOwn(t *testing.T) {
	offered, err := mediatype.Builtin().Parse("telephone-event/8000;0-11,66")
	require.NoError(t, err)
	for spec, want := range map[string]string{"telephone-event/8000": "0-15", "telephone-event/8000;0-16": "0-16"} {
		own, err := mediatype.Builtin().Parse(spec)
		require.NoError(t, err)
		require.True(t, own.Same(offered))
		answer, err := own.Answer(offered, mediatype.Side{Sends: true, Receives: true})
		require.NoError(t, err)
		require.Equal(t, want, answer.Params.String())
	}
}
