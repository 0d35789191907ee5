// Shows the chosen item in words, as a network, on a timeline and as rows.

// `ringNumber` counts from 1 among the item's rings, and is 0 for all of them together.
const choice = { item: null, ringNumber: 0, rows: [], networkRows: [] };

function titleOf(item) {
  const titles = { lead: "Lead", money: "Large ring", group: "Group", cut: "Edge to cut" };
  return item.kind === "account" ? item.id : `${titles[item.kind]} ${item.rank}`;
}

function perText(someRows) {
  const values = [...new Set(someRows.map((row) => row.per))];
  return values.length > 3 ? `${figure(values.length)} values of ${columns.per}`
    : `${columns.per} ${values.map((value) => shortened(value)).join(", ")}`;
}

const roundText = ({ amount }) => amount !== null && `${readableAmount(amount)} went all the way round`;

function chanceText({ byChance }) {
  return byChance === 0 ? "Fewer than one shuffled ledger in 200 would have a lead as strong"
    : `About ${figure(byChance)} in a shuffled ledger ${byChance === 1 ? "is" : "are"} as strong`;
}

const FACTS = {
  lead: (lead) => [roundText(lead), columns.per && perText(lead.hops), `Score ${lead.score.toFixed(1)}`, chanceText(lead)],
  money: (ring) => [roundText(ring), ring.hops.length === 2 ? "back and forth" : counted(ring.hops.length, "hop"), tradedText(ring)],
  group: (group) => [
    counted(group.accountCount, words.account),
    data.ringsAreExact && counted(group.ringCount, words.ring),
    counted(group.rowCount, words.row),
    group.amount !== null && `${readableAmount(group.amount)} in all`,
    columns.per && group.rows.length === group.rowCount && perText(group.rows),
    periodText(group),
  ],
  account: ({ group, rank, inCover, rowCount, amount, tolerance }) => (!group ? ["On no ring of the rule"] : [
    `Rank ${figure(rank)}`,
    inCover && "in the cover",
    isLedger ? `sends ${amount === null ? "" : `${readableAmount(amount)} in `}${counted(rowCount, "ring row")}`
      : `starts ${counted(rowCount, "edge")} on cycles`,
    tolerance !== null && `on a ring of ${tolerance === 0 ? "equal amounts" : `amounts within ${percent(tolerance)} a hop`}`,
  ]),
  cut: ({ row }) => [`${row.source.id} → ${row.target.id}`],
};

// A shortest cycle that no other cut breaks. The rule may allow only some lengths.
function cycleOfCut({ row }) {
  const { source, target } = row;
  const isTooShort = (link) => settings.lengths.minLength > 2 && link.source === target && link.target === source;
  const tree = shortestPaths(target, linksOfGroup(source.group).out, (link) => !isCut(link) && !isTooShort(link));
  return { hops: [row, ...pathIn(tree, source).reverse().map((link) => link.rows[0])], takesAllRows: true };
}

const leadsThrough = (account) => leads.filter((lead) => passesThrough(lead, account));
const groupOf = (item) => (item.kind === "group" ? item : item.group ?? null);

// Those to step through.
function ringsOf(item) {
  const rings = groupOf(item) ? ringsOfGroup(groupOf(item)) : [];
  return item.kind === "account" ? rings.filter((ring) => passesThrough(ring, item)) : rings;
}

function chosenRing() {
  const { item, ringNumber } = choice;
  if (item.kind === "cut") return cycleOfCut(item);
  return item.hops ? item : ringsOf(item)[ringNumber - 1];
}

function showSteps(ring) {
  const { item, ringNumber } = choice;
  const rings = ringsOf(item);
  byId("steps").hidden = rings.length === 0;
  if (rings.length === 0) return;
  const isPart = !data.ringsAreExact || ringsOfGroup(groupOf(item)).length < groupOf(item).ringCount;
  const best = columns.amount ? "largest" : "shortest";
  const listed = isPart ? `${figure(rings.length)} of the ${best}${data.ringsAreExact ? "" : " known"}` : figure(rings.length);
  if (ring) {
    const place = `${capitalised(words.ring)} ${figure(ringNumber)} of ${listed}`;
    byId("step").textContent = dotted([place, counted(ring.hops.length, "hop"), roundText(ring)]);
  } else {
    const noun = rings.length === 1 && !isPart ? words.ring : plural(words.ring);
    byId("step").textContent = `All together. Step through ${listed} ${noun}`;
  }
  byId("all-rings").textContent = `All ${words.ring}s`;
  byId("all-rings").hidden = !ring;
}

// The next in that direction that is in view. The way leads round through all of them together.
function stepRing(direction) {
  const rings = ringsOf(choice.item);
  let number = choice.ringNumber;
  do {
    number = (number + direction + rings.length + 1) % (rings.length + 1);
  } while (number > 0 && !showsRing(rings[number - 1]));
  choose(choice.item, true, number);
}

function showRelated(item) {
  const related = item.kind === "account" ? [item.group, ...leadsThrough(item)].filter(Boolean) : [];
  byId("related").replaceChildren();
  for (const other of related.slice(0, 12)) element(byId("related"), "a", titleOf(other)).href = linkTo(other);
  if (related.length > 12) element(byId("related"), "span", `and ${counted(related.length - 12, "more lead")}`);
}

function rowsTitle(all, ring) {
  const { item } = choice;
  const group = ring && !ring.takesAllRows ? null : groupOf(item) ?? ring?.hops[0].source.group;
  const whole = item.kind === "lead" ? item : group;
  const missing = whole ? whole.rowCount - whole.rows.length : 0;
  const whose = ring ? `of this ${ring.laps ? "lead" : words.ring}` : item.kind === "account" ? `from or to ${item.label}` : `on this group's ${words.ring}s`;
  const part = choice.rows.length < all.length ? `${figure(choice.rows.length)} of ` : "";
  return `${part}${counted(all.length, words.row)} ${whose}` +
    (missing > 0 ? `. The ${whole.kind} has another ${figure(missing)}, which did not fit in the page` : "");
}

const inTimeOrder = (someRows) => [...someRows].sort((a, b) => a.place - b.place);

function drawPictures() {
  const { item } = choice;
  byId("pictures").hidden = choice.rows.length === 0;
  if (choice.rows.length === 0) return;
  drawNetwork(choice.networkRows, item.kind === "account" && choice.ringNumber === 0 ? item : null, choose);
  if (columns.time) drawTimeline(inTimeOrder(choice.rows), choose);
}

function showDetail() {
  const { item } = choice;
  const ring = chosenRing();
  let around = ring ? ring.rows ?? rowsByHop(ring).flat() : groupOf(item)?.rows ?? [];
  let own = around;
  if (!ring && item.kind === "account") {
    around = [...new Set([...around, ...leadsThrough(item).flatMap((lead) => lead.rows)])];
    own = inTimeOrder(around.filter((row) => row.source === item || row.target === item));
  }
  Object.assign(choice, { rows: shownRows(own), networkRows: shownRows(around) });
  byId("subject").textContent = titleOf(item);
  byId("reason").textContent = item.reason ?? "";
  byId("subject-facts").textContent = dotted(FACTS[item.kind](item));
  byId("narrowed").textContent = isNarrowed() ? `Narrowed: ${filtersText()}.` : "";
  byId("link").href = linkTo(item, choice.ringNumber);
  byId("hide").hidden = item.kind !== "account";
  byId("hide").textContent = filters.hidden.has(item) ? "Show again" : `Hide this ${words.account}`;
  byId("rows-title").textContent = rowsTitle(own, ring);
  showRelated(item);
  showSteps(ring);
  showMark(item);
  drawPictures();
  const isOneRowAHop = ring?.hops.length === own.length;
  showRows(choice.rows, isOneRowAHop, `${item.kind}-${item.rank}${choice.ringNumber ? `-ring-${choice.ringNumber}` : ""}.csv`);
}

function startDetail() {
  byId("when").hidden = !columns.time;
  byId("key-other").textContent = `Other ${words.account}`;
  byId("key-cut").hidden = cuts.length === 0;
  byId("previous").onclick = () => stepRing(-1);
  byId("next").onclick = () => stepRing(1);
  byId("all-rings").onclick = () => {
    choose(choice.item, true);
    byId("next").focus();
  };
  byId("hide").onclick = () => setHidden(choice.item, !filters.hidden.has(choice.item));
  byId("print").onclick = () => window.print();
  byId("link").onclick = () => navigator.clipboard?.writeText(byId("link").href).catch(() => {});
}
