// Decides which accounts of a network are drawn, and where.

const MOST_NODES = 120;
const MOST_LINKS = 300;

// All accounts if they fit. Otherwise the shortest round trips from `focus`, so that what is drawn
// is made of cycles.
function partToDraw({ out, into }, focus) {
  const everyone = [...out.keys()];
  const nodes = new Set(everyone.length <= MOST_NODES ? everyone : [focus]);
  const needed = new Set();
  if (everyone.length > MOST_NODES) {
    const trees = [shortestPaths(focus, out), shortestPaths(focus, into)];
    const trip = (account) => trees.reduce((sum, tree) => sum + (tree.get(account)?.distance ?? MOST_NODES), 0);
    const nearest = everyone.map((account) => [trip(account), account]).sort((a, b) => a[0] - b[0] || a[1].rank - b[1].rank);
    for (const [, account] of nearest.slice(0, 4 * MOST_NODES)) {
      // A trip that is longer than the drawing is shown as far as it fits.
      const ways = trees.filter((tree) => tree.get(account)?.distance < MOST_NODES / 2);
      const path = ways.flatMap((tree) => pathIn(tree, account));
      const added = new Set(path.flatMap((link) => [link.source, link.target]).filter((end) => !nodes.has(end)));
      if (nodes.size + added.size > (nodes.size === 1 ? MOST_NODES : MOST_NODES / 2)) continue;
      for (const end of added) nodes.add(end);
      for (const link of path) needed.add(link);
    }
  }
  const links = [...nodes].flatMap((account) => [...out.get(account).values()].filter((link) => nodes.has(link.target)));
  const isNeeded = (link) => needed.has(link) || link.source === focus || link.target === focus;
  links.sort((a, b) => isNeeded(b) - isNeeded(a) || b.size - a.size || b.rows.length - a.rows.length);
  return { nodes: [...nodes], links: links.slice(0, MOST_LINKS), linksLeftOut: Math.max(0, links.length - MOST_LINKS) };
}

// Along the links, which lays a lone ring out in its own order.
function walkOrder(nodes, links) {
  const order = new Set();
  const visit = (account) => {
    if (order.has(account)) return;
    order.add(account);
    for (const link of links) if (link.source === account) visit(link.target);
  };
  nodes.forEach(visit);
  return [...order];
}

// Links pull and accounts push, until they come to rest.
function relax(points, links) {
  const springs = links.filter((link) => link.source !== link.target)
    .map((link) => ({ source: points.get(link.source), target: points.get(link.target) }));
  d3.forceSimulation([...points.values()]).stop()
    .force("links", d3.forceLink(springs).distance(60))
    .force("charge", d3.forceManyBody().strength(-260))
    .force("x", d3.forceX().strength(0.03))
    .force("y", d3.forceY().strength(0.06))
    .tick(300);
}

// Maps each account to a point in the box. The same network always gets the same drawing.
function placeNodes(unordered, links, box) {
  const nodes = walkOrder(unordered, links);
  const count = nodes.length;
  const points = new Map(nodes.map((account, i) => {
    const angle = (2 * Math.PI * i) / count - (count === 2 ? Math.PI / 2 : 0);
    return [account, { x: Math.sin(angle) * count * 10, y: -Math.cos(angle) * count * 10 }];
  }));
  // Up to five accounts, and a lone ring, read best on a circle.
  if (count > 5 && links.length !== count) relax(points, links);
  for (const [axis, start, length] of [["x", box.left, box.width], ["y", box.top, box.height]]) {
    const values = [...points.values()].map((point) => point[axis]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    for (const point of points.values()) {
      point[axis] = start + length * (high - low < 0.01 ? 0.5 : (point[axis] - low) / (high - low));
    }
  }
  return points;
}
