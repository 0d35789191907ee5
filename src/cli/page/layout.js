// Decides which accounts of a group are drawn, and where. A link is all rows from one account to
// another.

const MOST_NODES = 60;
const MOST_LINKS = 150;

// Maps each account to its links, in both directions. Made once for each group.
function linksOf(group) {
  if (group.links) return group.links;
  const maps = () => new Map(group.accounts.map((account) => [account, new Map()]));
  const [out, into] = [maps(), maps()];
  for (const { source, target, amount } of group.rows) {
    let link = out.get(source).get(target);
    if (!link) {
      link = { source, target, rowCount: 0, size: 0 };
      out.get(source).set(target, link);
      into.get(target).set(source, link);
    }
    link.rowCount += 1;
    link.size += sizeOf(amount);
  }
  return (group.links = { out, into });
}

// For each account that can be reached, its distance and the link that leads to it.
function shortestPaths(start, linksAt) {
  const reached = new Map([[start, { distance: 0 }]]);
  for (const [account, { distance }] of reached) {
    for (const [next, link] of linksAt.get(account)) {
      if (!reached.has(next)) reached.set(next, { distance: distance + 1, link, previous: account });
    }
  }
  return reached;
}

// The whole group if it fits. Otherwise the shortest round trips from `focus`, so that what is
// drawn is made of cycles.
function partToDraw(group, focus) {
  const { out, into } = linksOf(group);
  const linksAmong = (nodes) => [...nodes].flatMap((account) => (
    [...out.get(account).values()].filter((link) => nodes.has(link.target))));
  const nodes = new Set(group.accounts.length <= MOST_NODES ? group.accounts : [focus]);
  const needed = new Set();
  if (group.accounts.length > MOST_NODES) {
    const trees = [shortestPaths(focus, out), shortestPaths(focus, into)];
    const trip = (account) => trees.reduce((sum, tree) => sum + (tree.get(account)?.distance ?? MOST_NODES), 0);
    const nearest = group.accounts.map((account) => [trip(account), account]).sort((a, b) => a[0] - b[0]);
    for (const [, account] of nearest.slice(0, 4 * MOST_NODES)) {
      // A trip that is longer than the drawing is shown as far as it fits.
      const ways = trees.filter((tree) => tree.get(account)?.distance < MOST_NODES / 2);
      const path = ways.flatMap((tree) => {
        const links = [];
        for (let at = tree.get(account); at.link; at = tree.get(at.previous)) links.push(at.link);
        return links;
      });
      const added = new Set(path.flatMap((link) => [link.source, link.target]).filter((end) => !nodes.has(end)));
      if (nodes.size + added.size > (nodes.size === 1 ? MOST_NODES : MOST_NODES / 2)) continue;
      for (const end of added) nodes.add(end);
      for (const link of path) needed.add(link);
    }
  }
  const links = linksAmong(nodes);
  const isNeeded = (link) => needed.has(link) || link.source === focus || link.target === focus;
  links.sort((a, b) => isNeeded(b) - isNeeded(a) || b.size - a.size || b.rowCount - a.rowCount);
  return { nodes: [...nodes], links: links.slice(0, MOST_LINKS), linksLeftOut: Math.max(0, links.length - MOST_LINKS) };
}

// Hops between all pairs, whichever way the links point.
function hopTable(nodes, links) {
  const hops = nodes.map((_, i) => nodes.map((__, j) => (i === j ? 0 : Infinity)));
  for (const link of links) {
    const [i, j] = [nodes.indexOf(link.source), nodes.indexOf(link.target)];
    if (i !== j) hops[i][j] = hops[j][i] = 1;
  }
  hops.forEach((via, k) => hops.forEach((from) => from.forEach((known, j) => {
    from[j] = Math.min(known, from[k] + via[j]);
  })));
  return hops.map((from) => from.map((count) => (count === Infinity ? 3 : count)));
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

// Stress majorization: each point moves to where its distances best match its hops.
function relax(points, hops) {
  for (let round = 0; round < 200; round += 1) {
    points.forEach((p, i) => {
      let [x, y, weights] = [0, 0, 0];
      points.forEach((q, j) => {
        if (i === j) return;
        const weight = hops[i][j] ** -2;
        const stretch = hops[i][j] / (Math.hypot(p.x - q.x, p.y - q.y) || 1e-6);
        x += weight * (q.x + stretch * (p.x - q.x));
        y += weight * (q.y + stretch * (p.y - q.y));
        weights += weight;
      });
      Object.assign(p, { x: x / weights, y: y / weights });
    });
  }
}

// Turns the longest extent to the horizontal.
function levelled(points) {
  const mean = (value) => points.reduce((sum, p) => sum + value(p), 0) / points.length;
  const [mx, my] = [mean((p) => p.x), mean((p) => p.y)];
  const angle = Math.atan2(2 * mean((p) => (p.x - mx) * (p.y - my)), mean((p) => (p.x - mx) ** 2 - (p.y - my) ** 2)) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return points.map(({ x, y }) => ({ x: x * cos + y * sin, y: y * cos - x * sin }));
}

// Maps each account to a point in the box. The same network always gets the same drawing.
function placeNodes(unordered, links, box) {
  const nodes = walkOrder(unordered, links);
  const count = nodes.length;
  let points = nodes.map((_, i) => {
    const angle = (2 * Math.PI * i) / count - (count === 2 ? Math.PI / 2 : 0);
    return { x: (Math.sin(angle) * count) / 6, y: (-Math.cos(angle) * count) / 6 };
  });
  // Up to five accounts, and a lone ring, read best on a circle.
  if (count > 5 && links.length !== count) {
    relax(points, hopTable(nodes, links));
    points = levelled(points);
  }
  const fit = (axis, start, length) => {
    const values = points.map((p) => p[axis]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return values.map((value) => start + length * (high - low < 0.01 ? 0.5 : (value - low) / (high - low)));
  };
  const [xs, ys] = [fit("x", box.left, box.width), fit("y", box.top, box.height)];
  return new Map(nodes.map((account, i) => [account, { x: xs[i], y: ys[i] }]));
}
