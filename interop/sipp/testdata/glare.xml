{{template "begin" "Two re-INVITEs cross, and the agent tries again (RFC 3261 14.1)"}}
  {{template "place call" "inactive"}}

  {{template "receive" "INVITE"}}
  {{template "respond" "100 Trying"}}
  {{template "no body"}}

  {{template "invite" 2}}
  {{template "sdp" 2}}
  m=audio [media_port] RTP/AVP 8
  {{template "sent"}}
  {{template "provisional"}}
  <recv response="491"/>
  {{template "ack refusal" 2}}
  {{template "no body"}}

  {{template "respond" "491 Request Pending"}}
  {{template "no body"}}
  <recv request="ACK"/>

  {{template "receive" "INVITE"}}
  {{template "respond" "200 OK"}}
  {{template "sdp" 3}}
  m=audio [media_port] RTP/AVP 0
  a=sendrecv
  {{template "sent"}}
  <recv request="ACK"/>
{{template "end"}}
