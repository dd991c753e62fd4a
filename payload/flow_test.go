package payload_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestTranslate(t *testing.T) {
	from := flowOf(format(96, "VP8/90000", 0), rtxFormat(97, 96), format(98, "VP9/90000", 0),
		rtxFormat(99, 99), format(101, "VP8/90000", 0))
	to := flowOf(format(100, "VP8/90000", 0), format(101, "VP8/90000", 0), rtxFormat(96, 101), rtxFormat(102, 100))
	for number, want := range map[uint8]uint8{96: 100, 97: 102, 101: 101, 98: 0, 99: 0, 5: 0} {
		got, ok := to.Translate(from, number)
		require.Equal(t, want, got, number)
		require.Equal(t, want != 0, ok, number)
	}
}

func TestElapsedAndEventPending(t *testing.T) {
	tx := newTx(t, flowOf(pcmu, format(96, "L16/16000", 0), format(101, "telephone-event/8000", 0)))
	send(t, tx, media(1, 80))
	require.Equal(t, 10*ms, tx.Elapsed())

	require.False(t, tx.EventPending())
	require.NoError(t, tx.SendEvent(eventKey(1, 100*ms)))
	for _, pending := range []bool{true, false} { // the final report is repeated after the key's end
		_, err := tx.Skip(100 * ms)
		require.NoError(t, err)
		require.Equal(t, pending, tx.EventPending())
	}

	_, err := tx.Use(96)
	require.NoError(t, err)
	send(t, tx, media(1, 640))
	_, err = tx.Skip(100 * time.Hour)
	require.NoError(t, err)
	require.Equal(t, 100*time.Hour+230*ms, tx.Elapsed())
}
