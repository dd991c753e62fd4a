# The local side of the golden answers.
codecs:
  - G719/48000/2;interleaving=8
  - G719/48000
  - G7221/32000;bitrate=48000
  - G7221/16000;bitrate=24000
  - GSM-HR-08
  - PCMU
  - PCMA
  - G726-32
