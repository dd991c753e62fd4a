package echo_test

import (
	"fmt"
	"net/http"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/echo"
	"github.com/sdpneg/sdpneg/interop/internal/netns"
)

func TestMain(m *testing.M) { netns.Main(m, netns.Prepare(echo.Build)) }

// TestMain has given Build to netns.Prepare, so the program is in the namespace's directory.
func ExampleBuild() {
	path, err := exec.LookPath(filepath.Join(netns.Dir(), "webrtc"))
	fmt.Println(filepath.Base(path), err)
	// Output: webrtc <nil>
}

func TestStartReturnsTheURL(t *testing.T) {
	response, err := http.Get(echo.Start(t) + "/")
	require.NoError(t, err)
	defer response.Body.Close()
	require.Equal(t, http.StatusOK, response.StatusCode)
}
