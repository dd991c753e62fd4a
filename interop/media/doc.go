// Package media has only tests. They check the payload formats against GStreamer,
// ffmpeg, tshark, spandsp and captured calls, through files and without sockets.
package media
