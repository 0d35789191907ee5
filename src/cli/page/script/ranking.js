// The ranked lists, and the search. Only the lines in view exist as elements, so a list stays quick
// at any length.

// What is shown beside an account. Groups go by their best account.
const MEASURES = {
  amount: { name: "money sent", text: (item) => briefAmount(item.amount), size: (item) => sizeOf(item.amount) },
  rows: { name: `${words.row}s ${isLedger ? "sent" : "on cycles"}`, text: (item) => figure(item.rowCount), size: (item) => item.rowCount },
  cycles: { name: `${words.ring}s`, text: (item) => compact(item.ringCount), size: (item) => item.ringCount },
  tolerance: { name: "closest amounts", text: (item) => (item.tolerance === null ? "–" : `±${percent(item.tolerance)}`), size: () => 0 },
};
const measure = MEASURES[settings.rankBy];

const measured = (account) => (
  account.group ? { value: measure.text(account), share: measure.size(account) / (measure.size(accounts[0]) || 1) } : {});

// The line of a scheme has no room for both its laps and the amounts of its best ring.
const briefReason = ({ reason }) => reason.replace(/; [^;]*; in all, .* went round in /, "; in all, ");

// The parts of each kind's line.
const LINES = {
  lead: (lead) => ({ name: routeText(lead), note: briefReason(lead), value: lead.amount && briefAmount(lead.amount) }),
  money: (ring) => ({
    name: routeText(ring), note: `${tradedText(ring)} in ${counted(rowsByHop(ring).flat().length, "row")}`,
    value: briefAmount(ring.amount), share: sizeOf(ring.amount) / (sizeOf(largestRings[0].amount) || 1),
  }),
  group: (group) => ({
    name: group.accounts[0].label, ...measured(group.accounts[0]),
    note: `${counted(group.accountCount, words.account)}, ${counted(group.rowCount, words.row)}`,
  }),
  account: (account) => ({
    name: account.label, ...measured(account),
    note: account.group ? `group ${figure(account.group.rank)}, ${counted(account.rowCount, words.row)}` : "on a lead only",
  }),
  cut: ({ row }) => ({ name: row.source.label, note: `→ ${row.target.label}` }),
};

const LISTS = [
  { id: "leads", name: "Leads", items: leads, height: 88, order: "The least likely by chance first" },
  {
    id: "money", name: "Money", items: largestRings, height: 62,
    order: `By the money that goes round${longLeads.length > 0 ? `. Beyond ${settings.lengths.k} hops, only leads` : ""}`,
  },
  { id: "cuts", name: "To cut", items: cuts, order: "Without these edges, none of the cycles is left" },
  { id: "cover", name: "Cover", items: isLedger ? [] : accounts.filter((a) => a.inCover), order: "Every cycle has one of these vertices" },
  { id: "groups", name: "Groups", items: groups, order: `Ranked by the top ${words.account}'s ${measure.name}` },
  { id: "accounts", name: capitalised(plural(words.account)), items: accounts, order: `Ranked by ${measure.name}` },
].filter((list) => list.items.length > 0);

// It stands among the leads, before the first that a shuffled ledger can match.
const CHANCE_LINE = { kind: "chance" };

const ranking = { list: null, lines: [], chosen: null, onChoice: null };
const lineHeight = () => ranking.list.height ?? 48;

function fillLine(line, item) {
  const { name, note, value, share } = LINES[item.kind](item);
  element(line, "span", figure(item.rank), "rank");
  element(line, "span", name, item.inCover ? "name id in-cover" : "name id");
  if (value) element(line, "span", value, "measure").style.setProperty("--share", `${Math.min(100, 100 * (share ?? 0))}%`);
  const remark = element(line, "small");
  const mark = markOf(item);
  if (mark.status !== "open" || mark.note) element(remark, "b", mark.status === "open" ? "noted" : mark.status, `badge ${mark.status}`);
  remark.append(note);
}

function showItems() {
  const list = byId("list");
  const height = lineHeight();
  const first = Math.max(0, Math.floor(list.scrollTop / height) - 3);
  byId("items").replaceChildren();
  ranking.lines.slice(first, first + Math.ceil(list.clientHeight / height) + 6).forEach((item, i) => {
    const line = element(byId("items"), "div", undefined, item === CHANCE_LINE ? "chance-line" : "item");
    Object.assign(line.style, { top: `${(first + i) * height}px`, height: `${height}px` });
    if (item === CHANCE_LINE) {
      line.role = "presentation";
      element(line, "b", "Chance begins here");
      element(line, "small", "With its times and amounts shuffled, this ledger can give leads as strong as those below.");
      return;
    }
    Object.assign(line, { id: `rank-${item.rank}`, role: "option", ariaSelected: item === ranking.chosen });
    if (item.id) line.title = item.id;
    line.onclick = () => ranking.onChoice(item);
    fillLine(line, item);
  });
}

function listItems(list, items = shownItems(list.items), note = null) {
  const lines = [...items];
  const firstByChance = lines.findIndex((item) => item.byChance > 0);
  if (firstByChance >= 0) lines.splice(firstByChance, 0, CHANCE_LINE);
  Object.assign(ranking, { list, lines });
  for (const { id } of LISTS) byId(`tab-${id}`).ariaPressed = id === list.id;
  const share = items.length < list.items.length ? `${figure(items.length)} of ${figure(list.items.length)} in view. ` : "";
  byId("order").textContent = note ?? share + list.order;
  byId("items").style.height = `${lines.length * lineHeight()}px`;
  byId("list").scrollTop = 0;
}

// Opens a list that has the item, marks it and scrolls to it.
function markItem(item) {
  if (!ranking.list?.items.includes(item)) {
    byId("search").value = "";
    listItems(LISTS.findLast((list) => list.items.includes(item)));
  }
  const list = byId("list");
  const top = ranking.lines.indexOf(item) * lineHeight();
  ranking.chosen = item;
  if (top >= 0) list.scrollTop = Math.min(top, Math.max(list.scrollTop, top + lineHeight() - list.clientHeight));
  list.setAttribute("aria-activedescendant", top >= 0 ? `rank-${item.rank}` : "");
  showItems();
}

const listedItems = () => ranking.lines.filter((item) => item !== CHANCE_LINE);

// Keeps the choice if the list still has it.
function openList(list) {
  byId("search").value = "";
  listItems(list);
  const items = listedItems();
  ranking.onChoice(items.includes(ranking.chosen) ? ranking.chosen : items[0] ?? null, true);
}

// The account of exactly that id comes first. Labels match too, since they get copied.
function search() {
  const sought = byId("search").value.trim().toLowerCase();
  if (!sought) return openList(LISTS.at(-1));
  const matches = accounts.filter((account) => (
    (account.lower ??= account.id.toLowerCase()).includes(sought) || account.label.toLowerCase() === sought));
  matches.sort((a, b) => (b.lower === sought) - (a.lower === sought));
  const rest = accountsLeftOut > 0 ? `. Another ${figure(accountsLeftOut)} did not fit in the page` : "";
  listItems(LISTS.at(-1), matches, `${figure(matches.length)} of ${figure(accounts.length)} match${rest}`);
  showItems();
  if (matches.length > 0) ranking.onChoice(matches[0], true);
}

function moveByKey(event) {
  const items = listedItems();
  const page = Math.floor(byId("list").clientHeight / lineHeight());
  const ends = event.target === byId("list") ? { Home: -Infinity, End: Infinity } : {};
  const step = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, ...ends }[event.key];
  if (step === undefined || items.length === 0) return;
  event.preventDefault();
  ranking.onChoice(items[Math.max(0, Math.min(items.length - 1, items.indexOf(ranking.chosen) + step))], true);
}

// The head of the list of money, which stays in sight beside the leads.
function showLargest() {
  byId("largest").hidden = largestRings.length === 0;
  byId("largest-items").replaceChildren();
  for (const ring of shownItems(largestRings).slice(0, 4)) {
    const line = element(byId("largest-items"), "button", undefined, "item");
    line.onclick = () => ranking.onChoice(ring);
    fillLine(line, ring);
  }
}

// `onChoice` takes an item or null, and whether the choice is only passing, as on the way down a list.
function startRanking(onChoice) {
  ranking.onChoice = onChoice;
  document.body.style.setProperty("--rank-width", `${figure(Math.max(accounts.at(-1)?.rank ?? 0, leads.length)).length * 0.86}ch`);
  byId("search").placeholder = byId("search").ariaLabel = `Search ${accountsLeftOut > 0 ? "the top" : "all"} ${plural(words.account)} on ${words.ring}s`;
  byId("search").oninput = search;
  for (const list of LISTS) {
    Object.assign(element(byId("tabs"), "button", list.name), { id: `tab-${list.id}`, onclick: () => openList(list) });
  }
  byId("list").onscroll = showItems;
  byId("ranking").onkeydown = moveByKey;
}
