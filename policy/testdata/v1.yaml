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
