// Making elements, saving files, and spelling numbers and times. Users' ids and amounts stay
// strings, and are only ever set as text.
//
// The build joins the scripts into one, in the order of their names and with report.js last. So
// functions may call any other, but a top-level constant can use only those of earlier files.

const byId = (id) => document.getElementById(id);

function element(parent, tag, text, className) {
  const node = parent.appendChild(document.createElement(tag));
  if (text !== undefined) node.textContent = text;
  if (className) node.className = className;
  return node;
}

function shape(parent, tag, attributes, text) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text !== undefined) node.textContent = text;
  return parent.appendChild(node);
}

// Replaces what the container holds by a drawing of its width.
function newDrawing(container, height, label) {
  container.replaceChildren();
  const width = Math.max(260, container.clientWidth);
  const viewBox = `0 0 ${width} ${height}`;
  return { svg: shape(container, "svg", { width, height, viewBox, role: "img", "aria-label": label }), width };
}

function placeArrowHead(polygon, tip, from, size) {
  const degrees = (Math.atan2(tip.y - from.y, tip.x - from.x) * 180) / Math.PI;
  polygon.setAttribute("points", `0,0 ${-size},${-size * 0.42} ${-size},${size * 0.42}`);
  polygon.setAttribute("transform", `translate(${tip.x} ${tip.y}) rotate(${degrees})`);
}

function download(name, type, parts) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob(parts, { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "600 12px system-ui, sans-serif";
const textWidth = (text) => ruler.measureText(text).width;

const figure = new Intl.NumberFormat("en-US", { maximumFractionDigits: 2 }).format;
const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 }).format;
const plural = (noun) => (noun === "vertex" ? "vertices" : `${noun}s`);
const counted = (number, noun) => `${figure(number)} ${number === 1 ? noun : plural(noun)}`;
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
const ranked = (items) => items.map((item, i) => Object.assign(item, { rank: i + 1 }));
const dotted = (parts) => parts.filter(Boolean).join("  ·  ");
const percent = (share) => `${Number((share * 100).toPrecision(12))}%`;
const largest = (items, measure) => items.reduce((most, item) => Math.max(most, measure(item)), 0);

// The value at the key, which `make` gives if there is none yet.
function entry(map, key, make) {
  if (!map.has(key)) map.set(key, make());
  return map.get(key);
}

function groupedBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) entry(groups, keyOf(item), () => []).push(item);
  return groups;
}

const DAY_MS = 864e5;

const isDate = (time) => /^\d+-\d\d-/.test(time);

// Milliseconds for a date, and else the number itself.
const timeValue = (time) => (isDate(time) ? Date.parse(/T[^+]*$/.test(time) ? `${time}Z` : time) : Number(time));

const UNIT_SECONDS = {
  nanoseconds: 1e-9, microseconds: 1e-6, milliseconds: 1e-3, seconds: 1, minutes: 60, hours: 3600, days: 86400,
};

function spanText(seconds) {
  const units = [[86400, "day"], [3600, "hour"], [60, "minute"]];
  const [size, name] = units.find(([length]) => seconds >= length) ?? [1, "second"];
  return counted(Number((seconds / size).toPrecision(3)), name);
}
