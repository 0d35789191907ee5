// Draws one ring as SVG: round where there is room, and else as a chain from top to bottom.
// A hop is {source, step, amount, time}, all of them text that is ready to show, or null.

const NODE_HEIGHT = 30;
const CHARACTER_WIDTH = 8.4;
const SHORTEST_ARROW = 48;
const MOST_ROUND_HOPS = 8;
const MOST_DRAWN_HOPS = 40;

// Keeps both ends, which is where long ids differ.
function shortened(text, most) {
  const letters = Array.from(text);
  if (letters.length <= most) return text;
  const tail = Math.floor((most - 1) / 2);
  return letters.slice(0, most - 1 - tail).join("") + "…" + letters.slice(-tail).join("");
}

function shape(parent, tag, attributes, text) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text !== undefined) node.textContent = text;
  return parent.appendChild(node);
}

// Returns a test for whether a point lies on or next to the node.
function drawNode(svg, id, { x, y }, mostLetters, chosen) {
  const group = shape(svg, "g", { class: chosen ? "node chosen" : "node" });
  shape(group, "title", {}, id);
  const box = shape(group, "rect", { y: y - NODE_HEIGHT / 2, height: NODE_HEIGHT, rx: 15 });
  const label = shape(group, "text", { x, y }, shortened(id, mostLetters));
  const width = Math.max(44, label.getComputedTextLength() + 24);
  box.setAttribute("x", x - width / 2);
  box.setAttribute("width", width);
  return (p) => Math.abs(p.x - x) < width / 2 + 3 && Math.abs(p.y - y) < NODE_HEIGHT / 2 + 3;
}

function drawArrow(svg, points) {
  const group = shape(svg, "g", { class: "hop" });
  const tip = points.at(-1);
  const distance = (p) => Math.hypot(tip.x - p.x, tip.y - p.y);
  const shaft = points.slice(0, points.findLastIndex((p) => distance(p) >= 9) + 1);
  const base = shaft.at(-1) ?? points[0];
  const degrees = (Math.atan2(tip.y - base.y, tip.x - base.x) * 180) / Math.PI;
  // The line stops inside the head, so that it does not blunt the tip.
  const share = 9 / Math.max(9, distance(base));
  const corners = [...shaft, { x: tip.x + (base.x - tip.x) * share, y: tip.y + (base.y - tip.y) * share }];
  shape(group, "path", { d: "M" + corners.map((p) => `${p.x} ${p.y}`).join("L") });
  shape(group, "polygon", {
    points: "0,0 -11,-5 -11,5",
    transform: `translate(${tip.x} ${tip.y}) rotate(${degrees})`,
  });
  return group;
}

// The step's number sits on the arrow at `on`, and its values at `beside`.
function labelArrow(group, hop, on, beside, anchor) {
  shape(group, "circle", { cx: on.x, cy: on.y, r: 10 });
  shape(group, "text", { class: "step", ...on }, hop.step);
  const lines = ["amount", "time"].filter((name) => hop[name] !== null);
  lines.forEach((name, i) => {
    const y = beside.y + (i - (lines.length - 1) / 2) * 16;
    shape(group, "text", { class: name, x: beside.x, y, "text-anchor": anchor }, hop[name]);
  });
}

// Returns the height, or null if the nodes leave too little room for an arrow.
function drawRound(svg, hops, width) {
  const count = hops.length;
  const ry = count > 5 ? 170 : count > 2 ? 125 : 80;
  const rx = Math.min(width / 2 - 150, ry * 1.6);
  const at = (turn, margin = 0) => ({
    x: width / 2 + (rx + margin) * Math.sin((2 * Math.PI * turn) / count),
    y: ry + 22 - (ry + margin) * Math.cos((2 * Math.PI * turn) / count),
  });
  const covers = hops.map((hop, i) => drawNode(svg, hop.source, at(i), 17, i === 0));
  for (const [i, hop] of hops.entries()) {
    const arc = Array.from({ length: 201 }, (_, part) => at(i + part / 200));
    const seen = arc.filter((p) => !covers[i](p) && !covers[(i + 1) % count](p));
    const length = seen.slice(1).reduce((sum, p, j) => sum + Math.hypot(p.x - seen[j].x, p.y - seen[j].y), 0);
    if (length < SHORTEST_ARROW) return null;
    const middle = i + arc.indexOf(seen[seen.length >> 1]) / 200;
    const side = at(middle).x - width / 2;
    const anchor = Math.abs(side) < 20 ? "middle" : side > 0 ? "start" : "end";
    const margin = anchor === "middle" ? 32 : 22;
    labelArrow(drawArrow(svg, seen), hop, at(middle), at(middle, margin), anchor);
  }
  const labelBelow = count % 2 === 1 && (hops[0].time !== null || hops[0].amount !== null);
  return 2 * ry + (labelBelow ? 76 : 46);
}

function drawChain(svg, hops, width) {
  const pitch = 84;
  const x = Math.min(width / 2, width - 150);
  const mostLetters = Math.min(44, Math.floor((2 * x - 90) / CHARACTER_WIDTH));
  const drawn = hops.slice(0, MOST_DRAWN_HOPS);
  const left = x - Math.min(mostLetters, Math.max(...drawn.map((hop) => hop.source.length))) *
      CHARACTER_WIDTH / 2 - 40;
  let top = null;
  drawn.forEach((hop, i) => {
    const y = 20 + i * pitch;
    const cut = i === MOST_DRAWN_HOPS - 1 && hops.length > MOST_DRAWN_HOPS;
    const covers = drawNode(svg, cut ? `${hops.length - i} more` : hop.source, { x, y }, mostLetters, i === 0);
    if (i === 0) {
      top = { x: left, y };
      while (!covers(top)) top.x += 1;
    }
    const end = { x, y: y + pitch - 18 };
    const back = i === drawn.length - 1 ? [{ x: left, y: end.y }, { x: left, y: top.y }, top] : [];
    const arrow = drawArrow(svg, [{ x, y: y + 18 }, end, ...back]);
    const on = { x, y: y + pitch / 2 - 3 };
    if (!cut) labelArrow(arrow, hop, on, { x: x + 18, y: on.y }, "start");
  });
  return drawn.length * pitch + 12;
}

function drawRing(container, hops) {
  container.replaceChildren();
  if (hops.length === 0) return;
  const width = container.clientWidth;
  const label = `A ring of ${hops.length} hops. The table below lists them.`;
  const svg = shape(container, "svg", { width, role: "img", "aria-label": label });
  const height = width >= 620 && hops.length <= MOST_ROUND_HOPS ? drawRound(svg, hops, width) : null;
  if (height === null) svg.replaceChildren();
  svg.setAttribute("height", height ?? drawChain(svg, hops, width));
}
