{{template "begin" "The agent calls without an offer, and answers in the ACK"}}
  <recv request="INVITE"><action>
    {{template "keep request"}}
    {{template "lacks" "m=audio"}}
  </action></recv>

  {{template "respond" "200 OK"}}
  {{template "sdp" 1}}
  m=audio [media_port] RTP/AVP 18 8
  {{template "sent"}}
  <recv request="ACK"><action>{{template "has" "RTP/AVP 8[[:cntrl:]]"}}</action></recv>
{{template "end"}}
