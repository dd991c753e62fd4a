const $ = id => document.getElementById(id);
let call = null; // { pc, media, url }

// testPattern returns moving colour bars and a tone, as a camera and a microphone would.
function testPattern() {
  const canvas = Object.assign(document.createElement("canvas"), { width: 640, height: 360 });
  const pen = canvas.getContext("2d");
  const bars = ["#e8ecf2", "#f2c94c", "#45c4d6", "#3fb871", "#c161c9", "#e5574f", "#3565e0"];
  const timer = setInterval(() => {
    bars.forEach((colour, i) => { pen.fillStyle = colour; pen.fillRect(i * 92, 0, 92, 250); });
    pen.fillStyle = "#141923";
    pen.fillRect(0, 250, 640, 110);
    pen.fillStyle = "#fff";
    pen.fillRect(performance.now() / 5 % 640, 250, 40, 8);
    pen.font = "40px monospace";
    pen.textAlign = "center";
    pen.fillText(new Date().toISOString().slice(11, 22), 320, 320);
  }, 40);
  const audio = new AudioContext(), tone = audio.createOscillator(), out = audio.createMediaStreamDestination();
  tone.connect(new GainNode(audio, { gain: 0.1 })).connect(out);
  tone.start();
  const stream = new MediaStream([...out.stream.getTracks(), ...canvas.captureStream().getTracks()]);
  return { stream, name: "test pattern and tone", stop() { clearInterval(timer); audio.close(); } };
}

async function devices() {
  const stream = await navigator.mediaDevices.getUserMedia({ audio: true, video: { width: 640, height: 360 } });
  return { stream, name: "camera and microphone", stop() { stream.getTracks().forEach(track => track.stop()); } };
}

async function request(method, url, body) {
  const response = await fetch(url, { method, body, headers: body ? { "Content-Type": "application/sdp" } : {} });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

// negotiate does not wait for candidates: the server learns our address from our checks.
async function negotiate(call) {
  await call.pc.setLocalDescription();
  const offer = $("offer").textContent = call.pc.localDescription.sdp;
  const response = await request(call.url ? "PUT" : "POST", call.url ?? "/sessions", offer);
  call.url ??= response.headers.get("Location");
  const sdp = $("answer").textContent = await response.text();
  await call.pc.setRemoteDescription({ type: "answer", sdp });
}

async function start(usePattern) {
  $("start").disabled = $("error").hidden = true;
  const media = usePattern ? testPattern() : await devices().catch(testPattern);
  const pc = new RTCPeerConnection({ bundlePolicy: "max-bundle" }), echoed = new MediaStream();
  const mine = call = { pc, media };
  $("local").srcObject = media.stream;
  $("source").textContent = media.name;
  pc.ontrack = ({ track }) => { echoed.addTrack(track); $("remote").srcObject = echoed; };
  pc.onconnectionstatechange = () => showState(pc.connectionState);
  media.stream.getTracks().forEach(track => pc.addTrack(track, media.stream));
  showState("connecting");
  await negotiate(mine);
  showButtons();
  while (call === mine) {
    const [report, stats] = await Promise.all([request("GET", mine.url).then(r => r.json()), pc.getStats()])
      .catch(error => { if (call === mine) throw error; return []; });
    if (call === mine) show(report, [...stats.values()].filter(s => s.type === "inbound-rtp"));
    await new Promise(resolve => setTimeout(resolve, 500));
  }
}

function stop() {
  if (call?.url) fetch(call.url, { method: "DELETE", keepalive: true }).catch(() => {});
  call?.pc.close();
  call?.media.stop();
  call = null;
  showState("stopped");
  showButtons();
}

function fail(error) {
  stop();
  showState("failed");
  showError(error.message);
}

function showError(text) { Object.assign($("error"), { textContent: text, hidden: false }); }
function showState(state) { $("state").textContent = $("state").dataset.state = state; }

function showButtons() {
  Object.assign($("start"), { textContent: call ? "Stop" : "Start", disabled: false });
  $("restart").disabled = !call;
}

// fill writes rows as text. A cell is a value, or a value and the small lines under it.
function fill(id, rows) {
  const body = $(id), columns = body.parentNode.tHead.rows[0].cells.length;
  const key = JSON.stringify(rows);
  if (body.shown === key) return; // so that a selection survives
  body.shown = key;
  body.replaceChildren();
  for (const cells of rows.length ? rows : [["Nothing."]]) {
    const row = body.insertRow();
    for (const [text, ...notes] of cells.map(cell => [cell].flat())) {
      row.insertCell().append(text, ...notes.filter(Boolean).map(
        textContent => Object.assign(document.createElement("small"), { textContent })));
    }
    if (cells.length < columns) row.lastChild.colSpan = columns - cells.length + 1;
  }
}

const because = cause => cause.detail + (cause.cite ? ` (${cause.cite})` : "");

function spec(format) {
  const [encoding, ...parameters] = format.split(";");
  return [encoding || "no rtpmap", parameters.join("; ")];
}

function played(stats) {
  if (!stats) return "";
  return stats.kind === "video"
    ? `${stats.framesDecoded ?? 0} frames decoded, ${stats.frameWidth ?? 0}×${stats.frameHeight ?? 0}`
    : `${stats.packetsReceived} packets`;
}

function show(report, inbound) {
  const each = (list, row) => report.streams.flatMap(s => (s[list] ?? []).map(item => [s.media, ...row(item)]));
  $("transport").textContent = `server: ICE ${report.ice}, DTLS ${report.dtls}`;
  if (report.error) showError(report.error);
  fill("streams", report.streams.map(s => s.rejected || s.note
    ? [s.mid, s.media, s.note ?? `Rejected: ${because(s.rejected)}`]
    : [s.mid, s.media, s.direction, [s.format, s.last_error], s.packets_received, s.frames_echoed, s.frames_lost,
      s.media === "video" ? s.key_frame_requests : "", played(inbound.find(stats => stats.kind === s.media))]));
  fill("negotiated", [
    ...each("formats", f => [f.payload_type, spec(f.format), (f.feedback ?? []).join(", ")]),
    ...each("extensions", e => [e.id, [e.uri.split(":").pop(), "header extension"], ""]),
  ]);
  fill("dropped", each("dropped", d => [d.payload_type < 0 ? "" : d.payload_type, [d.format.replaceAll(";", "; ") || "no rtpmap", because(d)]]));
}

$("start").onclick = () => call ? stop() : start(false).catch(fail);
$("restart").onclick = () => { call.pc.restartIce(); negotiate(call).catch(fail); };
addEventListener("pagehide", stop);
["streams", "negotiated", "dropped"].forEach(id => fill(id, []));
if (new URLSearchParams(location.search).has("auto")) start(true).catch(fail);
