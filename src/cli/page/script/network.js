// Draws rows as a network that can be zoomed, panned and dragged. Zooming moves the accounts apart
// and leaves their size, so more and more labels find room.

const NODE_RADIUS = 7;
const MOST_ZOOM = 200;
// From here on, ids are shown whole if they fit.
const ZOOM_FOR_IDS = 3;

const linkMoneyText = (link) => (link.moneyText ??= moneyText(moneyMoved(link.rows)));
const linkText = (link) => [linkMoneyText(link), link.rows.length > 1 && counted(link.rows.length, words.row)].filter(Boolean).join(" in ");

function towards(from, to, distance) {
  const share = distance / (Math.hypot(to.x - from.x, to.y - from.y) || 1);
  return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
}

// Returns points along the arrow. A link bends if another runs the opposite way.
function placeArrow({ path, head, bends, thickness }, from, to) {
  const size = 7 + 1.6 * thickness;
  if (from === to) {
    const { x, y } = from;
    path.setAttribute("d", `M${x - 6} ${y - 7}C${x - 30} ${y - 40} ${x + 30} ${y - 40} ${x + 10} ${y - 13}`);
    placeArrowHead(head, { x: x + 6, y: y - 7 }, { x: x + 14, y: y - 19 }, size);
    return [{ x, y: y - 32 }];
  }
  const bend = bends ? Math.min(0.22, 40 / Math.hypot(to.x - from.x, to.y - from.y)) : 0;
  const control = { x: (from.x + to.x) / 2 + (to.y - from.y) * bend, y: (from.y + to.y) / 2 - (to.x - from.x) * bend };
  const start = towards(from, control, NODE_RADIUS + 3);
  const end = towards(to, control, NODE_RADIUS + 2 + size);
  path.setAttribute("d", `M${start.x} ${start.y}Q${control.x} ${control.y} ${end.x} ${end.y}`);
  placeArrowHead(head, towards(to, control, NODE_RADIUS + 3), control, size);
  return Array.from({ length: 13 }, (_, i) => {
    const t = i / 12;
    const along = (axis) => (1 - t) ** 2 * from[axis] + 2 * t * (1 - t) * control[axis] + t ** 2 * to[axis];
    return { x: along("x"), y: along("y") };
  });
}

function drawNode(svg, account, isChosen) {
  const group = shape(svg, "g", { class: account.inCover ? "node cover" : "node" });
  shape(group, "title", {}, account.id);
  shape(group, "circle", { class: isChosen ? "halo" : "target", r: NODE_RADIUS + 6 });
  const r = NODE_RADIUS;
  if (account.inCover) {
    shape(group, "path", { class: "mark", d: `M0 ${-r}l${r} ${r}l${-r} ${r}l${-r} ${-r}z` });
  } else {
    shape(group, "circle", { class: "mark", r: r - 1.5 });
  }
  return group;
}

// Returns a function that writes a text at one of its places: a free one, wholly in the picture,
// which hides least of the arrows. It says whether there was one.
function labeller(layer, { width, height }, points, arrowPoints) {
  const boxes = points.map(({ x, y }) => ({ x, y, halfWidth: NODE_RADIUS }));
  return (text, className, placesFor) => {
    const halfWidth = textWidth(text) / 2;
    const covers = (a, b, gap, reach) => Math.abs(a.x - b.x) < halfWidth + gap && Math.abs(a.y - b.y) < reach;
    const hiddenBy = (place) => (className === "quiet" ? 0 : arrowPoints.filter((point) => covers(place, point, 3, 9)).length);
    const [box] = placesFor(halfWidth)
      .filter(({ x, y }) => x >= halfWidth && x <= width - halfWidth && y >= 9 && y <= height - 9)
      .filter((place) => !boxes.some((other) => covers(place, other, other.halfWidth + 2, 15)))
      .map((place) => ({ ...place, halfWidth, hidden: hiddenBy(place) }))
      .sort((a, b) => a.hidden - b.hidden);
    if (!box) return false;
    boxes.push(box);
    shape(layer, "text", { class: className, x: box.x, y: box.y, "text-anchor": "middle" }, text);
    return true;
  };
}

// Above, below, beside, and at the corners, away from the middle first. Those above and below give
// way to the picture's edges.
function placesAround({ x, y }, halfWidth, distance, { width, height }) {
  const outward = y > height / 2 ? -distance : distance;
  const sides = [[0, -1], [0, 1], [1, 0], [-1, 0], [0.75, -0.85], [-0.75, -0.85], [0.75, 0.85], [-0.75, 0.85]];
  const middle = Math.max(halfWidth, Math.min(width - halfWidth, x));
  return sides.map(([dx, dy]) => ({ x: dx === 0 ? middle : x + dx * (halfWidth + distance - 5), y: y + dy * outward }));
}

function networkNote(total, focus, { nodes, linksLeftOut }) {
  return [
    nodes.length < total && `${figure(nodes.length)} of ${counted(total, words.account)}, around ${focus.label}.`,
    linksLeftOut > 0 && `Left out: the weakest ${counted(linksLeftOut, "link")} among them.`,
    hasOneUnit && `Thicker arrows ${isOfSales ? "are larger sales" : "carry more money"}.`,
  ].filter(Boolean).join(" ");
}

// The buttons, the keys and a pinch zoom. The wheel and a swipe belong to the page until then.
// Dragging an account with the mouse moves its point.
function letMove(svg, nodes, points, redraw) {
  const isZoomed = () => d3.zoomTransform(svg).k > 1;
  const isForZoom = ({ type, ctrlKey, metaKey, touches, button }) => (
    type === "wheel" ? ctrlKey || metaKey || isZoomed() : touches ? touches.length > 1 || isZoomed() : !button);
  const zoom = d3.zoom().scaleExtent([0.5, MOST_ZOOM]).filter(() => isForZoom(d3.event)).on("zoom", () => {
    svg.classList.toggle("zoomed", isZoomed());
    redraw(d3.event.transform);
  });
  const canvas = d3.select(svg).call(zoom).style("touch-action", null);
  for (const [account, node] of nodes) {
    const point = points.get(account);
    d3.select(node).call(d3.drag().touchable(false).clickDistance(3).on("drag", () => {
      const frame = d3.zoomTransform(svg);
      point.x += d3.event.dx / frame.k;
      point.y += d3.event.dy / frame.k;
      redraw(frame);
    }));
  }
  const pan = (dx, dy) => () => zoom.translateBy(canvas, (60 * dx) / d3.zoomTransform(svg).k, (60 * dy) / d3.zoomTransform(svg).k);
  const actions = {
    "+": () => zoom.scaleBy(canvas, 1.5), "-": () => zoom.scaleBy(canvas, 1 / 1.5), 0: () => zoom.transform(canvas, d3.zoomIdentity),
    ArrowLeft: pan(1, 0), ArrowRight: pan(-1, 0), ArrowUp: pan(0, 1), ArrowDown: pan(0, -1),
  };
  for (const button of byId("zoom").children) button.onclick = actions[button.value];
  byId("network").onkeydown = (event) => {
    const action = actions[event.key === "=" ? "+" : event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  };
}

// `chosen` may be null. The first row starts a lone ring at the top.
function drawNetwork(someRows, chosen) {
  const network = linksOf(someRows);
  const everyone = [...network.out.keys()];
  const focus = network.out.has(chosen) ? chosen : everyone.reduce((a, b) => (b.rank < a.rank ? b : a), everyone[0]);
  const part = partToDraw(network, focus);
  const { links } = part;
  byId("network-note").textContent = networkNote(everyone.length, focus, part);
  const height = part.nodes.length > 12 ? 520 : 380;
  const { svg, width } = newDrawing(byId("network"), height, `A network of ${counted(part.nodes.length, words.account)}.`);
  const span = Math.min(width - (part.nodes.length > 12 ? 70 : 130), 260 + 40 * part.nodes.length);
  const top = links.some((link) => link.source === link.target) ? 48 : 32;
  const points = placeNodes(part.nodes, links, { left: (width - span) / 2, width: span, top, height: height - top - 32 });

  const strength = (link) => (hasOneUnit ? link.size : link.rows.length - 1);
  const strongest = largest(links, strength) || 1;
  const arrows = links.map((link) => {
    const nearness = !chosen ? "" : link.source === chosen || link.target === chosen ? " near" : " far";
    const group = shape(svg, "g", { class: `arrow${nearness}${isCut(link) ? " cut" : ""}` });
    shape(group, "title", {}, `${link.source.id} → ${link.target.id}\n${linkText(link)}`);
    const thickness = 1 + (links.length > 40 ? 1.2 : 2.2) * Math.sqrt(strength(link) / strongest);
    const path = shape(group, "path", { "stroke-width": thickness });
    return { link, path, head: shape(group, "polygon", {}), thickness, bends: network.out.get(link.target).has(link.source) };
  });
  const byImportance = [...part.nodes].sort((a, b) => (b === focus) - (a === focus) || b.inCover - a.inCover || a.rank - b.rank);
  const nodes = new Map(byImportance.map((account) => [account, drawNode(svg, account, account === chosen)]));
  for (const [account, node] of nodes) node.onclick = () => pick(account);
  const labels = shape(svg, "g", { class: "labels" });

  const redraw = (frame) => {
    const spots = new Map([...points].map(([account, { x, y }]) => [account, { x: frame.applyX(x), y: frame.applyY(y) }]));
    const isInView = ({ x, y }) => x >= 0 && x <= width && y >= 0 && y <= height;
    const courses = arrows.map((arrow) => placeArrow(arrow, spots.get(arrow.link.source), spots.get(arrow.link.target)));
    labels.replaceChildren();
    const label = labeller(labels, { width, height }, [...spots.values()], courses.flat().filter(isInView));
    // A crowd of labels would hide the arrows.
    const inView = byImportance.filter((account) => isInView(spots.get(account)));
    for (const [account, node] of nodes) node.setAttribute("transform", `translate(${spots.get(account).x} ${spots.get(account).y})`);
    for (const account of inView.slice(0, (width * height) / 9000)) {
      const texts = frame.k >= ZOOM_FOR_IDS ? [account.id, account.label] : [account.label];
      const places = (half) => placesAround(spots.get(account), half, account === chosen ? 21 : 17, { width, height });
      texts.some((text) => label(text, account.inCover ? "cover" : "", places));
    }
    const labelled = arrows.map((arrow, i) => [arrow, courses[i]]).filter(([, course]) => isInView(course[6] ?? course[0]));
    for (const [{ link }, course] of labelled.length <= 16 ? labelled : []) {
      const places = () => [6, 5, 7, 4, 8].map((step) => course[step] ?? course[0]);
      [linkText(link), linkMoneyText(link)].some((text) => text && label(text, "quiet", places));
    }
  };
  redraw(d3.zoomIdentity);
  letMove(svg, nodes, points, redraw);
}
