// The ranked lists. Only the lines in view exist as elements, so a list stays quick at any length.

// What is shown beside an account. Groups go by their best account.
const MEASURES = {
  amount: { name: `${words.sent}${hasOneUnit ? "" : ", within each currency"}`, text: (item) => moneyText(item.money) || "–", size: (item) => (hasOneUnit ? sizeOfMoney(item.money) : 0) },
  rows: { name: `${words.row}s ${isLedger ? (isOfSales ? "as the seller" : "sent") : "on cycles"}`, text: (item) => figure(item.rowCount), size: (item) => item.rowCount },
  cycles: { name: `${words.ring}s`, text: (item) => compact(item.ringCount), size: (item) => item.ringCount },
  tolerance: { name: "closest amounts", text: (item) => (item.tolerance === null ? "–" : `±${percent(item.tolerance)}`), size: () => 0 },
};

// The page can add up money and rows again, but not the others.
const measureInView = () => MEASURES[!isNarrowed() ? settings.rankBy : hasOneUnit && settings.rankBy !== "rows" ? "amount" : "rows"];

function measured(account) {
  const { text, size } = measureInView();
  return account.group ? { value: text(account), share: size(account) / (size(view.accounts[0]) || 1) } : {};
}

// The line of a scheme has no room for both its laps and the amounts of its best ring.
const briefReason = ({ reason }) => reason.replace(/; [^;]*; in all, .* went round in /, "; in all, ");

// The parts of each kind's line.
const LINES = {
  lead: (lead) => ({ name: routeText(lead), note: briefReason(lead), value: moneyText(roundMoneyOf(lead).slice(0, 1)) + (roundMoneyOf(lead).length > 1 ? " + …" : "") }),
  money: (ring) => ({
    name: routeText(ring), note: (ring.note ??= `${tradedText(ring)} in ${counted(rowsOf(ring).length, "row")}`),
    value: moneyText(ring.money), share: hasOneUnit ? sizeOfMoney(ring.money) / sizeOfMoney(view.money[0].money) : 0,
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

const lacks = (count, noun) => count > 0 && `${counted(count, noun)} did not fit in the page`;

// `id` names the list in the view. `cut` says where a list ends before its items do.
const LISTS = [
  {
    id: "leads", name: capitalised(plural(leadWord)), height: 88,
    order: () => (isNarrowed() && hasOneUnit ? "By the money in view, on each side of chance"
      : tracked ? "The open ones first, by score" : "The least likely by chance first"),
    cut: () => (data.hasMoreLeads || tracked?.count > leads.length) && `Only the ledger's first ${figure(leads.length)}`,
  },
  {
    id: "money", name: "Money", height: 62,
    order: () => `By the money that goes round${hasOneUnit ? "" : " in each currency"}` +
      (view.money.some((ring) => !ring.takesAllRows) ? `. Beyond ${settings.lengths.k} hops, only leads` : ""),
    cut: () => view.moneyIsCut && "Not every ring is listed",
  },
  { id: "cuts", name: "To cut", order: () => "Without these edges, none of the cycles is left", cut: () => lacks(data.cutCount - cuts.length, "edge") },
  {
    id: "cover", name: "Cover", isLeftOut: isLedger && !opensOnLeads,
    order: () => (!isLedger ? "Every cycle has one of these vertices" : `Every ${leadWord}${leads.some(isBeyondChance) ? ` ${strongWords}` : ""} has one of these accounts`),
    cut: () => !isLedger && lacks(data.cover.size - everything.cover.length, "vertex"),
  },
  { id: "groups", name: "Groups", order: () => `Ranked by the top ${words.account}'s ${measureInView().name}`, cut: () => lacks(data.groupCount - groups.length, "group") },
  { id: "accounts", name: capitalised(plural(words.account)), order: () => `Ranked by ${measureInView().name}`, cut: () => lacks(accountsLeftOut, words.account) },
].filter((list) => !list.isLeftOut && everything[list.id].length > 0);

// It stands among the leads, before the first that a shuffled ledger can match.
const CHANCE_LINE = { kind: "chance" };

const ranking = { list: null, lines: [], chosen: null };
const lineHeight = () => ranking.list.height ?? 48;

function fillLine(line, item) {
  const { name, note, value, share } = LINES[item.kind](item);
  element(line, "span", figure(item.rank), "rank");
  element(line, "span", name, item.inCover ? "name id in-cover" : "name id");
  if (value) element(line, "span", value, "measure").style.setProperty("--share", `${Math.min(100, 100 * (share ?? 0))}%`);
  const remark = element(line, "small");
  const ring = item.hops ? item : item.kind === "group" && item.ringCount === 1 && ringsOfGroup(item)[0];
  for (const badge of ring ? badgesOf(ring) : []) element(remark, "b", badge, `badge ${badge}`);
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
    line.onclick = () => pick(item);
    fillLine(line, item);
  });
}

// What the list in hand may lack.
const gapsOfList = () => [ranking.list.cut(), isNarrowed() && ranking.list.id !== "leads" && lacks(rowsLeftOut, `${words.ring} ${words.row}`)];
const emptyListText = () => `${["Nothing of this list is in the narrowed view", ...gapsOfList()].filter(Boolean).join(". ")}.`;

function listItems(list, items = view[list.id], note = null) {
  const lines = [...items];
  const firstByChance = lines.findIndex((item) => item.byChance > 0);
  if (firstByChance >= 0 && !tracked) lines.splice(firstByChance, 0, CHANCE_LINE);
  Object.assign(ranking, { list, lines });
  for (const { id } of LISTS) byId(`tab-${id}`).ariaPressed = id === list.id;
  byId("order").textContent = note ?? [isNarrowed() && `${figure(items.length)} in view`, list.order(), ...gapsOfList()].filter(Boolean).join(". ");
  byId("items").style.height = `${lines.length * lineHeight()}px`;
  byId("list").scrollTop = 0;
}

// Opens a list that has the item, if one does, marks it and scrolls to it.
function markItem(item) {
  const holder = [ranking.list, ...[...LISTS].reverse()].find((list) => view[list.id].includes(item));
  if (holder && !ranking.lines.includes(item)) {
    byId("search").value = "";
    listItems(holder);
  }
  const list = byId("list");
  const top = ranking.lines.indexOf(item) * lineHeight();
  ranking.chosen = item;
  if (top >= 0) list.scrollTop = Math.min(top, Math.max(list.scrollTop, top + lineHeight() - list.clientHeight));
  list.setAttribute("aria-activedescendant", top >= 0 ? `rank-${item.rank}` : "");
  showItems();
}

const listedItems = () => ranking.lines.filter((item) => item !== CHANCE_LINE);

// Keeps the choice if the list has it.
function openList(list) {
  byId("search").value = "";
  listItems(list);
  const items = listedItems();
  if (items.length === 0) return showNone(emptyListText());
  choose(items.includes(ranking.chosen) ? ranking.chosen : items[0], true);
}

function moveByKey(event) {
  const items = listedItems();
  const page = Math.floor(byId("list").clientHeight / lineHeight());
  const ends = event.target === byId("list") ? { Home: -Infinity, End: Infinity } : {};
  const move = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, ...ends }[event.key];
  if (move === undefined || items.length === 0) return;
  event.preventDefault();
  choose(items[Math.max(0, Math.min(items.length - 1, items.indexOf(ranking.chosen) + move))], true);
  bringIntoView("line");
}

// The head of the list of money, which stays in sight beside the leads.
function showLargest() {
  byId("largest").hidden = everything.money.length === 0;
  byId("largest-items").replaceChildren();
  const heads = [...groupedBy(view.money, (ring) => ring.money[0].currency).values()];
  for (const ring of heads.flatMap((rings) => rings.slice(0, Math.ceil(4 / heads.length))).slice(0, 4)) {
    const line = element(byId("largest-items"), "button", undefined, "item");
    line.onclick = () => pick(ring);
    fillLine(line, ring);
  }
  if (heads.length === 0) element(byId("largest-items"), "p", "None in the narrowed view.");
}

function startRanking() {
  document.body.style.setProperty("--rank-width", `${figure(Math.max(accounts.at(-1)?.rank ?? 0, largest(leads, (lead) => lead.rank), everything.money.length)).length * 0.86}ch`);
  for (const list of LISTS) {
    Object.assign(element(byId("tabs"), "button", list.name), { id: `tab-${list.id}` }).onclick = () => {
      openList(list);
      bringIntoView("beside");
    };
  }
  byId("list").onscroll = showItems;
  byId("ranking").onkeydown = moveByKey;
}
