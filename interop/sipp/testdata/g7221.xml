{{template "begin" "SIPp offers G.722.1 at two bit rates, and the agent has the second"}}
  {{template "invite" 1}}
  {{template "sdp" 1}}
  m=audio [media_port] RTP/AVP 121 122
  a=rtpmap:121 G7221/16000
  a=fmtp:121 bitrate=24000
  a=rtpmap:122 G7221/16000
  a=fmtp:122 bitrate=32000
  {{template "sent"}}
  {{template "provisional"}}
  <recv response="200"><action>
    {{template "keep dialog"}}
    {{template "has" "RTP/AVP 122[[:cntrl:]]"}}
    {{template "has" "a=rtpmap:122 G7221/16000[[:cntrl:]]"}}
    {{template "has" "a=fmtp:122 bitrate=32000[[:cntrl:]]"}}
    {{template "lacks" "bitrate=24000"}}
  </action></recv>
  {{template "ack" 1}}
  {{template "no body"}}
{{template "end"}}
