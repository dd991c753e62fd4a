{{template "begin" "Each side refuses a re-INVITE of the other"}}
  {{template "place call" "sendrecv"}}

  <recv request="INVITE"><action>
    {{template "keep request"}}
    {{template "has" "a=(sendonly|inactive)"}}
  </action></recv>
  {{template "respond" "488 Not Acceptable Here"}}
  {{template "no body"}}
  <recv request="ACK"/>

  {{/* Media would go astray if the agent took the port from an offer that it refused. */}}
  {{template "cue"}}
  {{template "invite" 2}}
  {{template "sdp" 2}}
  m=audio [media_port+10] RTP/AVP 18
  {{template "sent"}}
  {{template "provisional"}}
  <recv response="488"><action>{{template "has" "Warning: 305 "}}</action></recv>
  {{template "ack refusal" 2}}
  {{template "no body"}}
{{template "end"}}
