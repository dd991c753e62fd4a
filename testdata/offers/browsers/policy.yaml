# The local side of the golden answers to browsers.
preset: webrtc
codecs:
  - opus;useinbandfec=1
  - VP8
  - H264;level-asymmetry-allowed=1;packetization-mode=1;profile-level-id=42e01f
  - rtx
