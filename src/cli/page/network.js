// Draws a group as one network. Labels go where there is room, the most important first.

const PICTURE_HEIGHT = 320;
const NODE_RADIUS = 7;
const MOST_LABELLED_LINKS = 10;
// In pixels, over all labels. More would hide the arrows.
const MOST_LABEL_WIDTH = 1400;

function linkText({ rowCount, size }) {
  if (!columns.amount) return rowCount > 1 ? counted(rowCount, "row") : "";
  return briefAmount(String(size)) + (rowCount > 1 ? ` in ${counted(rowCount, "row")}` : "");
}

function towards(from, to, distance) {
  const share = distance / (Math.hypot(to.x - from.x, to.y - from.y) || 1);
  return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
}

// Returns points along the arrow. A link bends if another runs the opposite way.
function drawLink(group, from, to, bends, thickness) {
  const head = 7 + 1.6 * thickness;
  if (from === to) {
    const { x, y } = from;
    shape(group, "path", { d: `M${x - 6} ${y - 7}C${x - 30} ${y - 40} ${x + 30} ${y - 40} ${x + 10} ${y - 13}`, "stroke-width": thickness });
    drawArrowHead(group, { x: x + 6, y: y - 7 }, { x: x + 14, y: y - 19 }, head);
    return [{ x, y: y - 32 }];
  }
  const bend = bends ? Math.min(0.22, 40 / Math.hypot(to.x - from.x, to.y - from.y)) : 0;
  const control = { x: (from.x + to.x) / 2 + (to.y - from.y) * bend, y: (from.y + to.y) / 2 - (to.x - from.x) * bend };
  const start = towards(from, control, NODE_RADIUS + 3);
  const end = towards(to, control, NODE_RADIUS + 2 + head);
  shape(group, "path", { d: `M${start.x} ${start.y}Q${control.x} ${control.y} ${end.x} ${end.y}`, "stroke-width": thickness });
  drawArrowHead(group, towards(to, control, NODE_RADIUS + 3), control, head);
  return Array.from({ length: 25 }, (_, i) => {
    const t = i / 24;
    const along = (axis) => (1 - t) ** 2 * from[axis] + 2 * t * (1 - t) * control[axis] + t ** 2 * to[axis];
    return { x: along("x"), y: along("y") };
  });
}

function drawNode(svg, account, { x, y }, isChosen) {
  const group = shape(svg, "g", { class: account.inCover ? "node cover" : "node" });
  shape(group, "title", {}, account.id);
  shape(group, "circle", { class: isChosen ? "halo" : "target", cx: x, cy: y, r: NODE_RADIUS + 6 });
  const r = NODE_RADIUS;
  if (account.inCover) {
    shape(group, "path", { class: "mark", d: `M${x} ${y - r}l${r} ${r}l${-r} ${r}l${-r} ${-r}z` });
  } else {
    shape(group, "circle", { class: "mark", cx: x, cy: y, r: r - 1.5 });
  }
  return group;
}

// Returns a function that writes a text at one of its places: a free one, which hides least of the
// arrows. Without a free place the text is left to the tooltip. A link's text sits on its arrow.
function labeller(width, points, inked) {
  const boxes = points.map(({ x, y }) => ({ x, y, halfWidth: NODE_RADIUS }));
  let room = MOST_LABEL_WIDTH * Math.max(1, width / 420);
  return (parent, text, placesFor, isOnLink = false) => {
    const halfWidth = textWidth(text) / 2;
    const covers = (a, b, gap, height) => Math.abs(a.x - b.x) < halfWidth + gap && Math.abs(a.y - b.y) < height;
    const [box] = placesFor(halfWidth)
      .map(({ x, y }) => ({ x: Math.max(halfWidth, Math.min(width - halfWidth, x)), y, halfWidth }))
      .filter((place) => !boxes.some((other) => covers(place, other, other.halfWidth + 2, 14)))
      .map((place) => ({ ...place, hidden: isOnLink ? 0 : inked.filter((point) => covers(place, point, 3, 9)).length }))
      .sort((a, b) => a.hidden - b.hidden);
    if (!box || room < 2 * halfWidth) return;
    room -= 2 * halfWidth;
    boxes.push(box);
    if (isOnLink) shape(parent, "rect", { class: "plate", x: box.x - halfWidth * 0.86, y: box.y - 7, width: halfWidth * 1.72, height: 14 });
    shape(parent, "text", { class: isOnLink ? "quiet" : "", x: box.x, y: box.y, "text-anchor": "middle" }, text);
  };
}

// Above, below, beside, and at the corners.
function placesAround({ x, y }, halfWidth, distance) {
  const sides = [[0, -1], [0, 1], [1, 0], [-1, 0], [0.75, -0.85], [-0.75, -0.85], [0.75, 0.85], [-0.75, 0.85]];
  return sides.map(([dx, dy]) => ({ x: x + dx * (halfWidth + distance - 5), y: y + dy * distance }));
}

function networkNote(group, focus, { nodes, linksLeftOut }) {
  const notes = [nodes.length < group.accounts.length
    ? `${figure(nodes.length)} of ${counted(group.accounts.length, "account")}, around ${focus.label}. Click one to move.`
    : `Thicker arrows carry more ${columns.amount ? "money" : "rows"}. Click an account for its rows.`];
  if (linksLeftOut > 0) notes.push(`Left out: the weakest ${counted(linksLeftOut, "link")} among them.`);
  return notes.join(" ");
}

function drawNetwork(group, chosen, choose) {
  const focus = chosen ?? group.accounts[0];
  const part = partToDraw(group, focus);
  const { nodes, links } = part;
  byId("network-note").textContent = networkNote(group, focus, part);
  const { svg, width } = newDrawing(byId("network"), PICTURE_HEIGHT, `A network of ${counted(nodes.length, "account")}.`);
  const span = Math.min(width - (nodes.length > 12 ? 70 : 130), 240 + 30 * nodes.length);
  const top = links.some((link) => link.source === link.target) ? 48 : 32;
  const points = placeNodes(nodes, links, { left: (width - span) / 2, width: span, top, height: PICTURE_HEIGHT - top - 32 });

  const strength = (link) => (columns.amount ? link.size : link.rowCount - 1);
  const strongest = largest(links, strength) || 1;
  const { out } = linksOf(group);
  const courses = links.map((link) => {
    const nearness = !chosen ? "" : link.source === chosen || link.target === chosen ? " near" : " far";
    const arrow = shape(svg, "g", { class: `arrow${nearness}` });
    shape(arrow, "title", {}, `${link.source.id} → ${link.target.id}\n${linkText(link)}`);
    const thickness = 1 + (links.length > 40 ? 1.2 : 2.2) * Math.sqrt(strength(link) / strongest);
    return drawLink(arrow, points.get(link.source), points.get(link.target), out.get(link.target).has(link.source), thickness);
  });

  const label = labeller(width, [...points.values()], courses.flat());
  const byImportance = [...nodes].sort((a, b) => (b === focus) - (a === focus) || b.inCover - a.inCover || a.rank - b.rank);
  for (const account of byImportance) {
    const { x, y } = points.get(account);
    const node = drawNode(svg, account, { x, y }, account === chosen);
    node.onclick = () => choose(account);
    label(node, account.label, (half) => placesAround({ x, y }, half, account === chosen ? 21 : 17));
  }
  if (links.length > MOST_LABELLED_LINKS) return;
  links.forEach((link, i) => {
    const places = [12, 9, 15, 7, 17].map((step) => courses[i][step] ?? courses[i][0]);
    // A long text would also lie on the arrow that runs back.
    const text = columns.amount && out.get(link.target).has(link.source) ? briefAmount(String(link.size)) : linkText(link);
    if (text) label(svg, text, () => places, true);
  });
}
