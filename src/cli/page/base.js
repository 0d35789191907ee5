// Making elements, and spelling numbers and times. Users' ids and amounts stay strings, and are only
// ever set as text.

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

function drawArrowHead(parent, tip, from, size) {
  const degrees = (Math.atan2(tip.y - from.y, tip.x - from.x) * 180) / Math.PI;
  shape(parent, "polygon", {
    points: `0,0 ${-size},${-size * 0.42} ${-size},${size * 0.42}`,
    transform: `translate(${tip.x} ${tip.y}) rotate(${degrees})`,
  });
}

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "600 12px system-ui, sans-serif";
const textWidth = (text) => ruler.measureText(text).width;

const figure = new Intl.NumberFormat("en-US", { maximumFractionDigits: 2 }).format;
const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 }).format;
const counted = (number, noun) => `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;
const percent = (share) => `${Number((share * 100).toPrecision(12))}%`;
const largest = (items, measure) => items.reduce((most, item) => Math.max(most, measure(item)), 0);

// With every digit.
const exactAmount = (digits) => (digits ?? "").replace(/\d+/, (whole) => BigInt(whole).toLocaleString("en-US"));

function briefAmount(digits) {
  const number = Number(digits ?? NaN);
  if (!Number.isFinite(number)) return digits ?? "–";
  const size = Math.abs(number);
  return size >= 1e15 || (size > 0 && size < 0.001) ? number.toExponential(2) : compact(number);
}

// For drawing only.
const sizeOf = (digits) => (Number.isFinite(Number(digits)) ? Math.abs(digits) : 0);

// Exact, also beyond the digits of a float. What is no number comes first.
function compareAmounts(a, b) {
  const x = Number(a ?? NaN);
  const y = Number(b ?? NaN);
  if (Number.isNaN(x) || Number.isNaN(y)) return Number.isNaN(y) - Number.isNaN(x);
  if (x !== y || a === b || !Number.isFinite(x)) return (x > y) - (x < y);
  const places = Math.max(...[a, b].map((digits) => digits.split(".")[1]?.length ?? 0));
  const [first, second] = [a, b].map((digits) => {
    const [whole, fraction = ""] = digits.split(".");
    return BigInt(whole + fraction.padEnd(places, "0"));
  });
  return (first > second) - (first < second);
}

const isDate = (time) => /^\d+-\d\d-/.test(time);

// Milliseconds for a date, and else the number itself.
const timeValue = (time) => (isDate(time) ? Date.parse(/T[^+]*$/.test(time) ? `${time}Z` : time) : Number(time));

function spanText(seconds) {
  const units = [[86400, "day"], [3600, "hour"], [60, "minute"]];
  const [size, name] = units.find(([length]) => seconds >= length) ?? [1, "second"];
  return counted(seconds / size, name);
}
