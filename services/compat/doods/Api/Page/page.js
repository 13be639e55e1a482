// @ts-check
// Served as it is, so that the detector builds without Node.js.

/** @typedef {{ top: number, left: number, bottom: number, right: number }} Box */
/** @typedef {Box & { label: string, confidence: number, region_id?: string | null }} Detection */
/** @typedef {{ detections: Detection[], duration?: number, image?: string, error?: string }} Answer */

const element = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
const field = (/** @type {Element} */ row, /** @type {string} */ name) =>
  /** @type {HTMLInputElement} */ (row.querySelector(`[name=${name}]`));

/** @type {{ name: string, data: string } | null} */
let file = null;
/** @type {Map<Element, Box>} */
const regions = new Map();
/** @type {Detection[]} */
let detections = [];
/** @type {WebSocket | null} */
let socket = null;
let latest = 0;

function say(/** @type {string} */ text, fault = false) {
  element("status").textContent = text;
  element("status").classList.toggle("fault", fault);
}

/** Reads "*:50, traffic light:60". A bare label takes 50. */
function thresholds(/** @type {string} */ text) {
  const entries = text.split(",").map((entry) => entry.split(":").map((part) => part.trim()));
  return Object.fromEntries(entries.filter(([label]) => label).map(([label, least]) => [label, Number(least || 50)]));
}

function request() {
  return {
    detector_name: element("detector").value || "default",
    detect: thresholds(element("detect").value),
    ...(element("grey").checked && { preprocess: ["grayscale"] }),
    ...(regions.size > 0 && {
      regions: [...regions].map(([row, box]) => ({
        id: field(row, "id").value,
        ...box,
        detect: thresholds(field(row, "detect").value),
        covers: field(row, "covers").checked,
      })),
    }),
  };
}

function showCurl() {
  const quote = (/** @type {string} */ text) => `'${text.replaceAll("'", "'\\''")}'`;
  const url = element("url").value.trim();
  const start = JSON.stringify({ ...request(), data: "" }).slice(0, -2);
  const body = url
    ? quote(JSON.stringify({ ...request(), data: url }))
    : `${quote(start)} "$(base64 < ${quote(file?.name ?? "picture.jpg")} | tr -d '\\n')" '"}'`;
  const key = element("key-row").hidden ? "" : ` -H "doods-auth-key: $DOODS_AUTH_KEY"`;
  const address = quote(new URL("detect", location.href).href);
  element("curl").textContent = `printf %s ${body} |\n  curl -H 'Content-Type: application/json'${key} -d @- ${address}`;
}

function mark(/** @type {Box} */ box, /** @type {string} */ caption, /** @type {string} */ kind) {
  const outline = document.createElement("div");
  outline.className = `mark ${kind} ${box.top < 0.04 ? "high" : ""}`;
  outline.style.inset = [box.top, 1 - box.right, 1 - box.bottom, box.left].map((edge) => `${edge * 100}%`).join(" ");
  outline.append(Object.assign(document.createElement("span"), { textContent: caption }));
  return outline;
}

function draw(/** @type {Box[]} */ ...unfinished) {
  element("marks").replaceChildren(
    ...[...regions].map(([row, box]) => mark(box, field(row, "id").value, "region")),
    ...unfinished.map((box) => mark(box, "", "region")),
    ...detections.map((each) => mark(each, `${each.label} ${Math.floor(each.confidence)}`, "found")),
  );
}

function showPicture(/** @type {string} */ source) {
  element("picture").src = source;
  element("frame").hidden = false;
  element("empty").hidden = true;
}

function show(/** @type {Answer} */ answer) {
  detections = answer.detections;
  if (answer.image) showPicture(`data:image/jpeg;base64,${answer.image}`);
  say(answer.error ?? `${detections.length} found in ${answer.duration} ms`, answer.error !== undefined);
  // A picture that the server sends back has the boxes drawn in.
  if (answer.image) element("marks").replaceChildren();
  else draw();
  element("found").replaceChildren(...detections.map((each) => {
    const row = document.createElement("li");
    const name = each.region_id ? `${each.label}, in ${each.region_id}` : each.label;
    row.append(name, Object.assign(document.createElement("span"), { textContent: `${each.confidence.toFixed(1)}%` }));
    return row;
  }));
}

async function call(/** @type {string} */ path, /** @type {object | undefined} */ body = undefined) {
  const key = element("key").value;
  try {
    const response = await fetch(path, {
      method: body ? "POST" : "GET",
      body: JSON.stringify(body),
      headers: { "Content-Type": "application/json", ...(key && { "doods-auth-key": key }) },
    });
    if (response.status === 401) element("key-row").hidden = false;
    return await response.json();
  } catch {
    return { detections: [], error: "The detector does not answer." };
  }
}

async function listDetectors() {
  /** @type {{ detectors?: { name: string, model: string }[], error?: string }} */
  const list = await call("detectors");
  const options = (list.detectors ?? []).map((each) => new Option(`${each.name} (${each.model})`, each.name));
  element("detector").replaceChildren(...options);
  say(list.error && !element("key-row").hidden && !element("key").value ? "Enter the key." : (list.error ?? ""), !list.detectors);
}

function watch(/** @type {string} */ url) {
  const address = new URL("stream", location.href.replace(/^http/, "ws"));
  if (element("key").value) address.searchParams.set("doods-auth-key", element("key").value);
  const opened = (socket = new WebSocket(address));
  opened.onopen = () => opened.send(JSON.stringify({ ...request(), data: url, image: "jpeg", throttle: 0.2 }));
  opened.onmessage = (message) => show(JSON.parse(message.data));
  opened.onclose = () => socket === opened && element("watch").setAttribute("aria-pressed", "false");
}

async function detect() {
  const [url, asked] = [element("url").value.trim(), ++latest];
  showCurl();
  socket?.close();
  socket = null;
  if (url && element("watch").getAttribute("aria-pressed") === "true") return watch(url);
  const data = url || file?.data;
  if (!data) return;
  if (!url) showPicture(data);
  say("Looking…");
  const answer = await call("detect", { ...request(), data, ...(url && { image: "jpeg" }) });
  if (asked === latest) show(answer);
}

function open(/** @type {File | undefined} */ chosen) {
  if (!chosen) return;
  const reader = new FileReader();
  reader.onload = () => {
    file = { name: chosen.name, data: String(reader.result) };
    element("url").value = "";
    detections = [];
    draw();
    void detect();
  };
  reader.readAsDataURL(chosen);
}

function addRegion(/** @type {Box} */ box) {
  const template = /** @type {HTMLTemplateElement} */ (document.getElementById("region"));
  const row = /** @type {Element} */ (template.content.firstElementChild?.cloneNode(true));
  field(row, "id").value = `region${regions.size + 1}`;
  field(row, "detect").value = "*:30";
  row.querySelector("button")?.addEventListener("click", () => {
    regions.delete(row);
    row.remove();
    void detect();
  });
  regions.set(row, box);
  element("regions").append(row);
  void detect();
}

element("frame").addEventListener("pointerdown", (down) => {
  const frame = element("frame");
  const bounds = frame.getBoundingClientRect();
  const share = (/** @type {number} */ at, /** @type {number} */ size) => Number(Math.min(1, Math.max(0, at / size)).toFixed(3));
  const boxTo = (/** @type {PointerEvent} */ to) => {
    const across = [down, to].map((event) => share(event.clientX - bounds.left, bounds.width));
    const along = [down, to].map((event) => share(event.clientY - bounds.top, bounds.height));
    return { top: Math.min(...along), left: Math.min(...across), bottom: Math.max(...along), right: Math.max(...across) };
  };
  frame.setPointerCapture(down.pointerId);
  frame.onpointermove = (move) => draw(boxTo(move));
  frame.onpointerup = frame.onpointercancel = (up) => {
    frame.onpointermove = frame.onpointerup = frame.onpointercancel = null;
    const box = boxTo(up);
    if (up.type === "pointerup" && box.right - box.left > 0.01 && box.bottom - box.top > 0.01) addRegion(box);
    draw();
  };
});

element("settings").addEventListener("change", async ({ target }) => {
  if (target === element("file")) return open(element("file").files?.[0]);
  if (target === element("key")) await listDetectors();
  await detect();
});
element("settings").addEventListener("submit", (event) => event.preventDefault());
element("add").addEventListener("click", () => addRegion({ top: 0.25, left: 0.25, bottom: 0.75, right: 0.75 }));
element("watch").addEventListener("click", () => {
  const wanted = element("watch").getAttribute("aria-pressed") !== "true";
  if (wanted && !element("url").value.trim()) return say("Enter the URL of a stream.", true);
  element("watch").setAttribute("aria-pressed", String(wanted));
  void detect();
});
element("copy").addEventListener("click", () => {
  // The clipboard itself is open only to pages that came over HTTPS.
  getSelection()?.selectAllChildren(element("curl"));
  document.execCommand("copy");
});
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  event.preventDefault();
  open(event.dataTransfer?.files[0]);
});
document.addEventListener("paste", (event) => open(event.clipboardData?.files[0]));

await listDetectors();
showCurl();

export {};
