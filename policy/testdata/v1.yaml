# Every key of the first release. Do not edit: every later release must open this file.
version: 1
preset: sip
codecs:
  - G719/48000;interleaving=8
  - G7221/32000;bitrate=48000
  - pcmu
order: ours
direction: recvonly
ptime: 40
maxptime: 100
bandwidth: {audio: 160, video: 2000}
send_bitrates:
  G719: [64000, 32000]
mtu: 1280
strict: true
limits:
  bytes: 65536
  sections: 16
srtp: optional
srtp_suites: [AEAD_AES_256_GCM, aes_cm_128_hmac_sha1_80]
rtcp_mux: required
feedback: [nack, nack pli]
rtcp_bandwidth: {senders: 800, receivers: 2400}
t38:
  version: 3
  max_bit_rate: 33600
  rate_management: localTCF
  error_correction: fec
  max_buffer: 2000
  max_datagram: 1200
quirks: [inactive-hold, single-codec]
ice: optional
dtls: optional
bundle: true
rtcp_rsize: true
simulcast: true
extensions:
  - urn:ietf:params:rtp-hdrext:sdes:mid
  - {uri: "urn:ietf:params:rtp-hdrext:ssrc-audio-level", kind: audio, direction: recvonly}
data_channels: 65536
