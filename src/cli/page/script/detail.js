// Shows the chosen item in words, as a network, on a timeline and as rows.

// `number` counts from 1 among the item's steps, and is 0 for all of them together. An item that a
// narrowed view lacks stays chosen, so that a note goes where it was meant to.
const choice = { item: null, number: 0, isInView: true, rows: [], networkRows: [] };

function titleOf(item) {
  const titles = { lead: capitalised(leadWord), money: "Large ring", group: "Group", cut: "Edge to cut" };
  return item.kind === "account" ? item.id : item.rank ? `${titles[item.kind]} ${item.rank}` : `The ring of ${routeText(item)}`;
}

function perText(someRows) {
  const values = [...new Set(someRows.map((row) => row.per))];
  return values.length > 3 ? `${figure(values.length)} values of ${columns.per}`
    : `${columns.per} ${values.map((value) => shortened(value)).join(", ")}`;
}

function chanceText({ byChance }) {
  return byChance === 0 ? "Fewer than one shuffled ledger in 200 would have a lead as strong"
    : `About ${figure(byChance)} in a shuffled ledger ${byChance === 1 ? "is" : "are"} as strong`;
}

function shapeText({ laps, hops }) {
  const hasBranches = laps.some((lap) => new Set(lap.rows.map((row) => row.source)).size < linksOf(lap.rows).links.length);
  return (laps.length > 1 || hasBranches) && `${counted(laps.length, "lap")} of ${counted(hops.length, "hop")}${hasBranches ? ", with branches" : ""}`;
}

function leadsText(account) {
  const ranks = leadsThrough(account).map((lead) => lead.rank);
  return ranks.length > 0 && (ranks.length > 3 ? `On ${counted(ranks.length, leadWord)}` : `On ${leadWord}${ranks.length > 1 ? "s" : ""} ${ranks.join(", ")}`);
}

function sentText(account) {
  if (!isLedger) return `starts ${counted(account.rowCount, "edge")} on cycles`;
  const money = movedMoneyOf(account, account.group.rows.filter((row) => row.source === wholeOf(account)));
  const count = counted(account.rowCount, "ring row");
  return money.length > 0 ? `${words.sends} ${moneyText(money, readableAmount)} in ${count}` : `starts ${count}`;
}

const FACTS = {
  lead: (lead) => [
    roundText(roundMoneyOf(lead)), shapeText(lead), columns.per && !tracked && perText(lead.rows),
    `Score ${lead.score.toFixed(1)}${lead.whole ? " in the whole ledger" : ""}`, chanceText(lead), ...caseFacts(lead),
  ],
  money: (ring) => [roundText(roundMoneyOf(ring)), ring.hops.length === 2 ? "back and forth" : counted(ring.hops.length, "hop"), tradedText(ring)],
  group: (group) => [
    counted(group.accountCount, words.account),
    data.ringsAreExact && !group.whole && counted(group.ringCount, words.ring),
    counted(group.rowCount, words.row),
    movedMoneyOf(group).length > 0 && `${moneyText(movedMoneyOf(group), readableAmount)} in all`,
    columns.per && group.rows.length === group.rowCount && perText(group.rows),
    periodText(group),
  ],
  account: (account) => [
    leadsText(account),
    account.group && `Rank ${figure(account.rank)}`,
    account.inCover && "in the cover",
    account.group && sentText(account),
    account.group && account.tolerance !== null &&
      `on a ring of ${account.tolerance === 0 ? "equal amounts" : `amounts within ${percent(account.tolerance)} a hop`}`,
  ],
  cut: ({ row }) => [`${row.source.id} → ${row.target.id}`],
};

// A ring or a lap. Undefined for many together.
function chosenRing() {
  const { item, number } = choice;
  if (item.kind === "cut") return cycleOfCut(item);
  return stepsOf(item)[number - 1] ?? (item.hops ? item : undefined);
}

// What a mark is about. A group as a whole has none, unless it is a single ring.
function ringToMark() {
  const { item, number } = choice;
  if (item.hops) return item;
  if (!choice.isInView) return choice.marked;
  return stepsOf(item)[item.kind === "group" && item.ringCount === 1 ? 0 : number - 1];
}

function showRelated(item) {
  const related = item.kind === "account" ? [item.group, ...leadsThrough(item)].filter(Boolean) : [];
  byId("related").replaceChildren();
  for (const other of related.slice(0, 12)) element(byId("related"), "a", titleOf(other)).href = linkTo(other);
  if (related.length > 12) element(byId("related"), "span", `and ${counted(related.length - 12, "more lead")}`);
}

function rowsTitle(ring) {
  const { item } = choice;
  const holder = item.kind === "lead" ? wholeOf(item) : ring && !ring.takesAllRows ? null : ring?.hops[0].source.group ?? groupOf(item);
  const missing = holder ? wholeOf(holder).rowCount - wholeOf(holder).rows.length : 0;
  const whose = ring ? `of this ${ring.laps ? leadWord : ring.hops ? words.ring : "lap"}`
    : item.kind === "account" ? `from or to ${item.label} that are on ${words.ring}s${leads.length > 0 ? " or leads" : ""}`
    : `on this group's ${words.ring}s`;
  return `${counted(choice.rows.length, words.row)} ${whose}${isNarrowed() ? ", in view" : ""}` +
    (missing > 0 ? `. The ${holder.kind} has another ${figure(missing)}, which did not fit in the page` : "");
}

const inTimeOrder = (someRows) => [...someRows].sort((a, b) => a.place - b.place);

function drawPictures() {
  const { item } = choice;
  byId("pictures").hidden = choice.rows.length === 0;
  if (choice.rows.length === 0) return;
  drawNetwork(choice.networkRows, item.kind === "account" && choice.number === 0 ? wholeOf(item) : null);
  if (columns.time) drawTimeline(inTimeOrder(choice.rows));
}

function showEvidence() {
  const { item, number } = choice;
  const ring = chosenRing();
  choice.rows = choice.networkRows = ring ? rowsOf(ring) : groupOf(item)?.rows ?? [];
  if (!ring && item.kind === "account") {
    choice.networkRows = [...new Set([...choice.rows, ...leadsThrough(item).flatMap((lead) => lead.rows)])];
    choice.rows = inTimeOrder(choice.networkRows.filter((row) => row.source === wholeOf(item) || row.target === wholeOf(item)));
  }
  byId("reason").textContent = item.reason ?? "";
  byId("subject-facts").textContent = dotted(FACTS[item.kind](item));
  byId("rows-title").textContent = rowsTitle(ring);
  showRelated(item);
  showSteps(item, number);
  drawPictures();
  const isInHopOrder = ring?.hops?.length === choice.rows.length;
  const name = `${item.rank ? `${item.kind}-${item.rank}` : "ring"}${number ? `-${item.laps ? "lap" : "ring"}-${number}` : ""}.csv`;
  showRows(choice.rows, { isInHopOrder, hasLaps: ring?.laps?.length > 1 }, name);
}

function showDetail() {
  const { item, isInView } = choice;
  byId("subject").textContent = isInView || item.kind !== "money" ? titleOf(item) : titleOf({ ...item, rank: 0 });
  byId("narrowed").textContent = isNarrowed() ? `Narrowed: ${filtersText()}.${isInView ? "" : " This is not in view."}` : "";
  byId("link").href = linkTo(item, choice.number);
  byId("hide").hidden = item.kind !== "account";
  byId("hide").textContent = filters.hidden.has(wholeOf(item)) ? "Show again" : `Hide this ${words.account}`;
  choice.marked = ringToMark();
  showMark(choice.marked);
  byId("evidence").hidden = byId("summary").hidden = !isInView;
  if (isInView) showEvidence();
}

function startDetail() {
  byId("when").hidden = !columns.time;
  byId("key-other").textContent = `Other ${words.account}`;
  byId("key-cut").hidden = cuts.length === 0;
  byId("hide").onclick = () => setHidden(wholeOf(choice.item), !filters.hidden.has(wholeOf(choice.item)));
  byId("print").onclick = () => window.print();
  byId("link").onclick = () => navigator.clipboard?.writeText(byId("link").href).catch(() => {});
}
