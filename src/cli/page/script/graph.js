// Rows as a graph, and the searches in it. A link is all rows from one account to another.

const newNetwork = () => ({ out: new Map(), into: new Map(), links: [] });

function connect({ out, into, links }, link) {
  for (const end of [link.source, link.target]) {
    if (!out.has(end)) for (const map of [out, into]) map.set(end, new Map());
  }
  out.get(link.source).set(link.target, link);
  into.get(link.target).set(link.source, link);
  links.push(link);
  return link;
}

// Maps each account to its links, in both directions. A link's `size` is its money after
// reversals, as a float.
function linksOf(someRows) {
  const network = newNetwork();
  for (const row of someRows) {
    const { source, target } = row;
    const link = network.out.get(source)?.get(target) ?? connect(network, { source, target, rows: [], size: 0 });
    link.rows.push(row);
    link.size += Math.sign(Number(row.amount) || 0) * sizeOf(row.amount);
  }
  for (const link of network.links) link.size = Math.abs(link.size);
  return network;
}

// For each account that can be reached, its distance and the link that leads to it.
function shortestPaths(start, linksAt, mayUse = () => true) {
  const reached = new Map([[start, { distance: 0 }]]);
  for (const [account, { distance }] of reached) {
    for (const [next, link] of linksAt.get(account) ?? []) {
      if (!reached.has(next) && mayUse(link)) reached.set(next, { distance: distance + 1, link, previous: account });
    }
  }
  return reached;
}

// The links between the account and the start of the tree, from the account on.
function pathIn(tree, account) {
  const links = [];
  for (let at = tree.get(account); at?.link; at = tree.get(at.previous)) links.push(at.link);
  return links;
}

// The links of a shortest cycle that starts with this one and has a length that the rule allows, or
// null. It searches from both ends, and takes its steps off the budget.
function shortestCycle(link, { out, into }, budget = { steps: Infinity }, mayUse = () => true) {
  const { source, target } = link;
  const { k, minLength } = settings.lengths;
  if (source === target) return [link];
  const isTooShort = (step) => minLength > 2 && step.source === target && step.target === source;
  const sides = [[target, out], [source, into]].map(([start, linksAt]) => (
    { tree: new Map([[start, {}]]), frontier: [start], cost: linksAt.get(start).size, linksAt }));
  for (let length = 2; length <= (k ?? Infinity); length++) {
    const [near, far] = sides[0].cost <= sides[1].cost ? sides : [sides[1], sides[0]];
    const { frontier, linksAt, tree } = near;
    if (near.cost === 0) break;
    Object.assign(near, { frontier: [], cost: 0 });
    for (const account of frontier) {
      for (const [next, step] of linksAt.get(account)) {
        budget.steps--;
        if (tree.has(next) || isTooShort(step) || !mayUse(step)) continue;
        tree.set(next, { link: step, previous: account });
        if (far.tree.has(next)) return [link, ...pathIn(sides[0].tree, next).reverse(), ...pathIn(sides[1].tree, next)];
        near.frontier.push(next);
        near.cost += linksAt.get(next).size;
      }
    }
  }
  return null;
}

// Those that are on such a cycle, and any that are left when the budget is spent.
function linksOnCycles(network, budget) {
  const found = new Set();
  for (const link of network.links) {
    if (found.has(link)) continue;
    for (const step of budget.steps > 0 ? shortestCycle(link, network, budget) ?? [] : [link]) found.add(step);
  }
  return found;
}

// A cycle is as heavy as its lightest link. For each link, heaviest first, a shortest cycle in which
// it is the lightest.
function heaviestCycles(links, most, budget) {
  const heavier = newNetwork();
  const cycles = [];
  for (const link of [...links].sort((a, b) => b.size - a.size)) {
    if (cycles.length === most || budget.steps <= 0) break;
    const cycle = shortestCycle(connect(heavier, link), heavier, budget);
    if (cycle) cycles.push(cycle);
  }
  return cycles;
}

const ringOfCycle = (cycle) => ({
  hops: cycle.map((link) => link.rows[0]), rows: cycle.flatMap((link) => link.rows), takesAllRows: true, money: [],
});
