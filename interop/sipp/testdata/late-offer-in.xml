{{template "begin" "SIPp calls without an offer, and answers in the ACK"}}
  {{template "invite" 1}}
  {{template "no body"}}
  {{template "provisional"}}
  <recv response="200"><action>
    {{template "keep dialog"}}
    {{template "has" "RTP/AVP 0 8[[:cntrl:]]"}}
  </action></recv>

  {{template "ack" 1}}
  {{template "sdp" 1}}
  m=audio [media_port] RTP/AVP 8
  {{template "sent"}}
{{template "end"}}
