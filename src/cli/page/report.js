// Fills the page from its JSON. Only the rows in view exist as elements, so the list stays quick at
// any length. Ids, times and amounts stay strings, and are only ever set as text.

const ROW_HEIGHT = 34;
const MOST_LISTED_HOPS = 1000;

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const { summary, settings } = data;
const accounts = data.accounts.map(([id, rings, exact, hops], i) => ({ rank: i + 1, id, rings, exact, hops }));
// Each is {account, via}. `via` is the member of the ring that the search matched, if any.
let matches = [];
let chosen = null;

function element(parent, tag, text, className) {
  const node = parent.appendChild(document.createElement(tag));
  if (text !== undefined) node.textContent = text;
  if (className) node.className = className;
  return node;
}

const figure = (number) => number.toLocaleString("en-US", { maximumFractionDigits: 2 });
const counted = (number, noun) => `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;
const grouped = (digits) => digits.replace(/\d+/, (whole) => BigInt(whole).toLocaleString("en-US"));
const isDate = (time) => /^\d+-\d\d-/.test(time);

function timeText(time) {
  return time.replace(/\+00:00$/, "").replace(/T(\d\d:\d\d)(:00$)?/, " $1");
}

function ruleText() {
  const { k, minLength } = settings;
  const lengths = k === null ? `${minLength} or more` : k === minLength ? k : `${minLength} to ${k}`;
  const parts = [`Rings of ${lengths} hop${k === 1 ? "" : "s"}`];
  if (settings.time) parts.push(`in ${settings.strict ? "strict " : ""}time order`);
  if (settings.window) parts.push(`within ${settings.window}`);
  if (settings.tolerance) {
    const percent = Number((settings.tolerance * 100).toPrecision(12));
    parts.push(`with ${settings.amount} changing by at most ${percent}% a hop`);
  }
  const extras = [];
  if (settings.costs) extras.push(` Costs from ${settings.costs}.`);
  if (settings.algorithm !== "auto") extras.push(` Algorithm: ${settings.algorithm}.`);
  return `${parts.join(", ")}.${extras.join("")}`;
}

function showSummary() {
  document.title = byId("title").textContent = `Rings in ${settings.name ?? "a query"}`;
  byId("rule").textContent = ruleText();
  byId("query").textContent = settings.query;
  byId("query").hidden = settings.query === null;
  const add = (name, value, note, className = "") => {
    const card = element(byId("figures"), "div", undefined, `panel ${className}`);
    element(card, "dt", name);
    const body = element(card, "dd");
    element(body, "b", value);
    element(body, "small", note);
  };
  add("Accounts to review", figure(accounts.length),
      settings.costs ? `cover every ring, and cost ${figure(summary.cost)}` : "cover every ring");
  if (summary.optimal || summary.cost === 0) {
    add("Optimality gap", "0%", "proven the best possible", "proven");
  } else {
    const gap = Math.ceil((1000 * (summary.cost - summary.bound)) / summary.cost) / 10;
    add("Optimality gap", `${gap}%`,
        `no set ${settings.costs ? "costs less" : "has fewer"} than ${figure(summary.bound)}`);
  }
  add("All accounts", figure(summary.vertices), counted(summary.edges, "link"));
  if (summary.skipped > 0) add("Rows skipped", figure(summary.skipped), "for a missing value");
}

function showRows() {
  const list = byId("list");
  const rows = byId("rows");
  rows.style.height = `${matches.length * ROW_HEIGHT}px`;
  const first = Math.max(0, Math.floor(list.scrollTop / ROW_HEIGHT) - 5);
  const visible = matches.slice(first, first + Math.ceil(list.clientHeight / ROW_HEIGHT) + 10);
  const room = Math.max(10, Math.floor((list.clientWidth - 115) / CHARACTER_WIDTH) - figure(accounts.length).length);
  rows.replaceChildren();
  visible.forEach(({ account, via }, i) => {
    const row = element(rows, "div", undefined, "row");
    row.id = `rank-${account.rank}`;
    row.title = account.id;
    row.style.top = `${(first + i) * ROW_HEIGHT}px`;
    row.setAttribute("role", "option");
    row.setAttribute("aria-selected", account === chosen);
    row.onclick = () => choose(account);
    element(row, "span", figure(account.rank));
    const name = element(row, "span", shortened(account.id, via === undefined ? room : Math.ceil(room * 0.6)));
    if (via !== undefined) element(name, "small", `  with ${shortened(via, 15)}`);
    const count = element(row, "span", (account.exact ? "" : "≥ ") + figure(account.rings), "count");
    count.style.setProperty("--share", `${(100 * account.rings) / Math.max(1, accounts[0].rings)}%`);
  });
}

// A ring starts at its account, but the money may have started anywhere on it.
function hopsOf(account) {
  const hops = account.hops.map(([source, time = null, amount = null, key = null], i, all) => (
    { source, target: all[(i + 1) % all.length][0], time, amount, key }));
  const value = (time) => (isDate(time) ? time : /^-?\d+$/.test(time) ? BigInt(time) : Number(time));
  const drop = hops.findIndex((hop, i) => hop.time !== null && value(hop.time) < value(hops.at(i - 1).time));
  hops.forEach((hop, i) => { hop.step = ((i - Math.max(drop, 0) + hops.length) % hops.length) + 1; });
  return hops;
}

function spanText(first, last) {
  if (first === null || !isDate(first)) return "";
  const utc = (time) => Date.parse(/T[^+]*$/.test(time) ? `${time}Z` : time);
  const seconds = (utc(last) - utc(first)) / 1000;
  const unit = [[86400, "day"], [3600, "hour"], [60, "minute"], [1, "second"]].find(([size]) => seconds >= size);
  return unit ? ` over ${counted(Number((seconds / unit[0]).toFixed(1)), unit[1])}` : "";
}

function changeText(before, after) {
  if (!before || before.amount === null || after.amount === null) return "";
  const percent = (100 * (after.amount - before.amount)) / Math.abs(before.amount);
  if (!Number.isFinite(percent)) return "";
  return `${percent > 0 ? "+" : percent < 0 ? "−" : ""}${figure(Number(Math.abs(percent).toFixed(1)))}%`;
}

function showHopTable(hops) {
  const inUtc = hops[0]?.time?.endsWith("+00:00");
  const columns = [
    ["Hop", "", (hop) => hop.step],
    ["From", "id", (hop) => hop.source],
    ["To", "id", (hop) => hop.target],
    settings.time && [settings.time + (inUtc ? " (UTC)" : ""), "", (hop) => timeText(hop.time)],
    settings.amount && [settings.amount, "number", (hop) => grouped(hop.amount ?? "")],
    settings.amount && ["Change", "number", (hop, i) => changeText(hops[i - 1], hop)],
    settings.key && [settings.key, "id", (hop) => hop.key],
  ].filter(Boolean);
  const table = byId("hops");
  table.replaceChildren();
  if (hops.length === 0) return;
  const head = element(table, "tr");
  for (const [name, className] of columns) element(head, "th", name, className);
  hops.slice(0, MOST_LISTED_HOPS).forEach((hop, i) => {
    const row = element(table, "tr");
    for (const [, className, cell] of columns) element(row, "td", cell(hop, i), className);
  });
  if (hops.length > MOST_LISTED_HOPS) {
    element(table, "caption", `The first ${figure(MOST_LISTED_HOPS)} hops. hccc explain lists them all.`);
  }
}

function showAccount() {
  const hops = hopsOf(chosen);
  const inOrder = [...hops].sort((a, b) => a.step - b.step);
  byId("account").textContent = chosen.id;
  const witness = hops.length === 0
    ? "Other listed accounts are on each of them."
    : `This one takes ${counted(hops.length, "hop")}${spanText(inOrder[0].time, inOrder.at(-1).time)}, ` +
      "and no other listed account is on it.";
  byId("evidence").textContent =
    `Rank ${figure(chosen.rank)}, on ${chosen.exact ? "" : "at least "}${counted(chosen.rings, "ring")}. ${witness}`;
  showHopTable(inOrder);
  const brief = (amount) => (amount.length > 14 ? `≈ ${Number(amount).toPrecision(5)}` : grouped(amount));
  drawRing(byId("drawing"), hops.map((hop) => ({
    ...hop,
    time: hop.time && timeText(hop.time).replace(/(:\d\d)\.\d+$/, "$1"),
    amount: hop.amount && brief(hop.amount),
  })));
}

function choose(account) {
  chosen = account;
  const list = byId("list");
  const top = matches.findIndex((match) => match.account === account) * ROW_HEIGHT;
  list.scrollTop = Math.min(top, Math.max(list.scrollTop, top + ROW_HEIGHT - list.clientHeight));
  list.setAttribute("aria-activedescendant", `rank-${account.rank}`);
  showRows();
  showAccount();
}

// The account of exactly that name comes first, then other names, then rings that hold a match.
function search() {
  const sought = byId("search").value.trim().toLowerCase();
  const groups = [[], [], []];
  for (const account of accounts) {
    const name = account.id.toLowerCase();
    if (name.includes(sought)) {
      groups[sought && name === sought ? 0 : 1].push({ account });
    } else {
      const hop = account.hops.find(([source]) => source.toLowerCase().includes(sought));
      if (hop) groups[2].push({ account, via: hop[0] });
    }
  }
  matches = groups.flat();
  byId("matches").textContent = sought ? `${figure(matches.length)} of ${figure(accounts.length)} match` : "Account";
  byId("detail").style.visibility = matches.length > 0 ? "" : "hidden";
  showRows();
  if (matches.length > 0) choose(matches[0].account);
}

function moveByKey(event) {
  const page = Math.floor(byId("list").clientHeight / ROW_HEIGHT);
  const ends = event.target === byId("list") ? { Home: -Infinity, End: Infinity } : {};
  const step = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, ...ends }[event.key];
  if (step === undefined || matches.length === 0) return;
  event.preventDefault();
  const at = matches.findIndex((match) => match.account === chosen) + step;
  choose(matches[Math.max(0, Math.min(matches.length - 1, at))].account);
}

showSummary();
byId(accounts.length > 0 ? "main" : "nothing").hidden = false;
if (accounts.length > 0) {
  byId("ranking").style.setProperty("--rank-width", `${figure(accounts.length).length}ch`);
  byId("advice").hidden = settings.time !== null;
  byId("search").oninput = search;
  byId("list").onscroll = showRows;
  byId("ranking").onkeydown = moveByKey;
  window.onresize = () => {
    showRows();
    showAccount();
  };
  search();
}
