codecs:
  - G719/48000/2;interleaving=8
  - G719/48000 # for a peer that has only the basics
ptime: 60
send_bitrates:
  G719: [32000, 48000, 64000] # three stereo frames at the highest rates would not fit the MTU
