// Package payload puts codec frames into RTP packets and takes them out again,
// within the limits that were negotiated.
//
// A [Flow] describes one direction of a stream. A [Packetizer] sends it and a
// [Depacketizer] receives it. Both outlive an offer/answer exchange, allocate
// nothing per packet once their buffers have grown, and are not safe for
// concurrent use.
//
// # Buffers
//
// What the host passes in is copied before the call returns. What it gets back
// belongs to the packetizer or depacketizer and is valid until the next call on it.
//
// # Adding a format
//
// A [Codec] joins a media type to a [Packer] and an [Unpacker], which know only
// the layout of a payload. Sequence numbers, the timeline, silence, reordering,
// duplicates and loss are handled here for every format alike.
package payload
