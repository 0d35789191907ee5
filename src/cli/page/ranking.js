// The ranked list of groups or accounts, and its search. Only the items in view exist as elements,
// so it stays quick at any length.

const ITEM_HEIGHT = 48;

// What is shown beside an item. Groups go by their best account.
const MEASURES = {
  amount: { name: "money sent", text: (item) => briefAmount(item.amount), size: (item) => sizeOf(item.amount) },
  rows: { name: "rows sent", text: (item) => figure(item.rowCount), size: (item) => item.rowCount },
  cycles: { name: "rings", text: (item) => compact(item.rings), size: (item) => item.rings },
  tolerance: { name: "closest amounts", text: (item) => (item.tolerance === null ? "–" : `±${percent(item.tolerance)}`), size: () => 0 },
};
const measure = MEASURES[settings.rankBy];

const ranking = { items: groups, chosen: null, onChoice: null };
const isGroup = (item) => "accounts" in item;

function showItems() {
  const list = byId("list");
  const first = Math.max(0, Math.floor(list.scrollTop / ITEM_HEIGHT) - 3);
  const visible = ranking.items.slice(first, first + Math.ceil(list.clientHeight / ITEM_HEIGHT) + 6);
  byId("items").replaceChildren();
  visible.forEach((item, i) => {
    const account = isGroup(item) ? item.accounts[0] : item;
    const line = element(byId("items"), "div", undefined, "item");
    Object.assign(line, { id: `rank-${item.rank}`, title: account.id, role: "option", ariaSelected: item === ranking.chosen });
    line.style.top = `${(first + i) * ITEM_HEIGHT}px`;
    line.onclick = () => chooseItem(item);
    element(line, "span", figure(item.rank), "rank");
    const name = element(line, "span");
    element(name, "span", account.label, !isGroup(item) && item.inCover ? "id in-cover" : "id");
    const place = isGroup(item) ? counted(item.accounts.length, "account") : `group ${figure(item.group.rank)}`;
    element(name, "small", `${place}, ${counted(item.rowCount, "row")}`);
    const share = measure.size(account) / (measure.size(accounts[0]) || 1);
    element(line, "span", measure.text(account), "measure").style.setProperty("--share", `${Math.min(100, 100 * share)}%`);
  });
}

// Marks the item, if it is listed, and scrolls to it.
function markItem(item) {
  const list = byId("list");
  const top = ranking.items.indexOf(item) * ITEM_HEIGHT;
  ranking.chosen = item;
  if (top >= 0) list.scrollTop = Math.min(top, Math.max(list.scrollTop, top + ITEM_HEIGHT - list.clientHeight));
  list.setAttribute("aria-activedescendant", top >= 0 ? `rank-${item.rank}` : "");
  showItems();
}

function chooseItem(item) {
  ranking.onChoice(isGroup(item) ? item : item.group, isGroup(item) ? null : item);
}

function listItems(items, note) {
  ranking.items = items;
  byId("tab-groups").ariaPressed = items === groups;
  byId("tab-accounts").ariaPressed = items !== groups;
  byId("order").textContent = note ?? (items === groups ? `Ranked by the top account's ${measure.name}` : `Ranked by ${measure.name}`);
  byId("items").style.height = `${items.length * ITEM_HEIGHT}px`;
  byId("list").scrollTop = 0;
}

// The account of exactly that id comes first. Labels match too, since they get copied.
function search() {
  const sought = byId("search").value.trim().toLowerCase();
  if (!sought) return listItems(accounts);
  const matches = accounts.filter((account) => (
    (account.lower ??= account.id.toLowerCase()).includes(sought) || account.label.toLowerCase() === sought));
  matches.sort((a, b) => (b.lower === sought) - (a.lower === sought));
  listItems(matches, `${figure(matches.length)} of ${figure(accounts.length)} match`);
  if (matches.length > 0) chooseItem(matches[0]);
}

function moveByKey(event) {
  const { items } = ranking;
  const page = Math.floor(byId("list").clientHeight / ITEM_HEIGHT);
  const ends = event.target === byId("list") ? { Home: -Infinity, End: Infinity } : {};
  const step = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, ...ends }[event.key];
  if (step === undefined || items.length === 0) return;
  event.preventDefault();
  chooseItem(items[Math.max(0, Math.min(items.length - 1, items.indexOf(ranking.chosen) + step))]);
}

// `remark` marks the choice again in a new list.
function startRanking(onChoice, remark) {
  ranking.onChoice = onChoice;
  byId("ranking").style.setProperty("--rank-width", `${figure(accounts.length).length * 0.86}ch`);
  byId("search").oninput = () => {
    search();
    remark();
  };
  for (const [id, items] of [["tab-groups", groups], ["tab-accounts", accounts]]) {
    byId(id).onclick = () => {
      byId("search").value = "";
      listItems(items);
      remark();
    };
  }
  byId("list").onscroll = showItems;
  byId("ranking").onkeydown = moveByKey;
  listItems(groups);
}
