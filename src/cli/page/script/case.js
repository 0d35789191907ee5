// The page's JSON as accounts, groups, rows and rings that refer to each other.
//
// Whatever a list holds and a link can name is an item. It has a `kind` and a `rank`. A ring has
// `hops`: one row for each, in order. Those of a lead are its best ring's, and `rows` has all its laps.

const LONGEST_LABEL = 18;

// For a saved copy, before anything is drawn into it.
const untouchedPage = document.documentElement.cloneNode(true);

const data = JSON.parse(byId("data").textContent);
const { settings } = data;
const read = { ...data.read, first: data.read.period?.[0] ?? null, last: data.read.period?.[1] ?? null };
const { columns } = read;

// Without times and amounts, the rows need not be payments at all.
const isLedger = columns.time !== null || columns.amount !== null;
const words = isLedger ? { account: "account", row: "row", ring: "ring" } : { account: "vertex", row: "edge", ring: "cycle" };

const groupFrom = ([ringCount, rowCount, amount, period, accountCount, place], i) => ({
  kind: "group", rank: place + 1, ringCount, rowCount, accountCount, amount, first: period?.[0] ?? null, last: period?.[1] ?? null,
  listed: data.rings[i], accounts: [], rows: [],
});
const groups = data.groups.map(groupFrom);
const totals = groupFrom(data.all);

// A large page lacks some of the lower ranks.
const byRank = (items) => new Map(items.map((item) => [item.rank, item]));
const groupOfRank = byRank(groups);

// Those that are only on a lead come last, and have no group.
const accounts = data.accounts.map(([id, group, inCover, rowCount, amount, tolerance, ringCount, place]) => ({
  kind: "account", rank: place + 1, id, label: id, group: groupOfRank.get(group) ?? null, inCover: inCover === 1,
  rowCount, amount, tolerance, ringCount,
}));
for (const account of accounts) account.group?.accounts.push(account);
const accountOfRank = byRank(accounts);
const accountsLeftOut = totals.accountCount - accounts.filter(({ group }) => group).length;

// They come in time order, so `place` sorts by time. `values` also has the columns of --show.
const rows = data.rows.map((values, place) => {
  const [from, to, time = null, amount = null, per = null, key = null] = values;
  return { place, source: accountOfRank.get(from + 1), target: accountOfRank.get(to + 1), time, amount, per, key, values };
});
const onlyOnLeads = new Set(data.onlyOnLeads);
for (const row of rows) if (!onlyOnLeads.has(row.place)) row.source.group.rows.push(row);

// Only the page knows the unit of times that are numbers, and of wei.
function readableReason(reason) {
  const unit = UNIT_SECONDS[read.timeUnit];
  return reason
    .replace(/a time span of ([\d.]+)/, (match, span) => (unit ? spanText(span * unit) : match))
    .replace(/from (-?[\d.]+) to (-?[\d.]+)/, (match, low, high) => `from ${readableAmount(low)} to ${readableAmount(high)}`)
    .replace(/(-?\d{10}[\d.]*) went round/, (match, amount) => `${readableAmount(amount)} went round`);
}

const rowsAt = (places) => places.map((place) => rows[place]);
const ringOf = ([amount, places]) => ({ amount, hops: rowsAt(places), takesAllRows: !settings.rowsDecide });
const ringsOfGroup = (group) => (group.rings ??= group.listed.map(ringOf));
const leads = data.leads.map(([score, byChance, amount, reason, length, listed, rowCount], i) => {
  const laps = listed.map(([lapAmount, places]) => ({ amount: lapAmount, rows: rowsAt(places) }));
  return {
    kind: "lead", rank: i + 1, score, byChance, amount, reason: readableReason(reason),
    hops: laps[0].rows.slice(0, length), laps, rows: laps.flatMap((lap) => lap.rows), rowCount,
  };
});
// A lead can be longer than any ring of the rule.
const longLeads = leads.filter(({ laps, hops }) => (
  laps[0].amount !== null && !settings.rowsDecide && hops.length > (settings.lengths.k ?? Infinity)));
const ringOfLead = ({ hops }) => ({ amount: hops.map(({ amount }) => amount.replace(/^-/, "")).sort(compareAmounts)[0], hops });
const largestRings = [...data.largest.map(ringOf), ...longLeads.map(ringOfLead)]
  .sort((a, b) => compareAmounts(b.amount, a.amount))
  .map((ring, i) => ({ kind: "money", rank: i + 1, ...ring }));
const cuts = data.cuts.map((place, i) => ({ kind: "cut", rank: i + 1, row: rows[place] }));
for (const { row } of cuts) (row.source.cutTargets ??= new Set()).add(row.target);

const isCut = ({ source, target }) => source.cutTargets?.has(target) ?? false;
const passesThrough = (ring, account) => (ring.rows ?? ring.hops).some((hop) => hop.source === account);

// Maps each account to its links, in both directions. A link is all rows from one account to another.
function linksOf(someRows) {
  const [out, into] = [new Map(), new Map()];
  for (const row of someRows) {
    const { source, target } = row;
    let link = out.get(source)?.get(target);
    if (!link) {
      link = { source, target, rows: [], size: 0 };
      for (const end of [source, target]) {
        if (!out.has(end)) for (const map of [out, into]) map.set(end, new Map());
      }
      out.get(source).set(target, link);
      into.get(target).set(source, link);
    }
    link.rows.push(row);
    link.size += sizeOf(row.amount);
  }
  return { out, into };
}

const linksOfGroup = (group) => (group.links ??= linksOf(group.rows));

// The rows that can stand for each hop. Where no rule tells rows apart, all on its link can.
const rowsByHop = ({ hops, takesAllRows }) => hops.map((hop) => (
  takesAllRows ? linksOfGroup(hop.source.group).out.get(hop.source).get(hop.target).rows : [hop]));

// Counts what goes round once for each hop.
const tradedText = (ring) => `${briefAmount(String(rowsByHop(ring).flat().reduce((sum, row) => sum + sizeOf(row.amount), 0)))} traded`;

// Keeps both ends, which is where long ids differ.
function shortened(text, head = 8, tail = 6) {
  if (text.length <= LONGEST_LABEL) return text;
  const letters = Array.from(text);
  if (letters.length <= Math.max(LONGEST_LABEL, head + tail + 1)) return text;
  return `${letters.slice(0, head).join("")}…${letters.slice(-tail).join("")}`;
}

// Each account gets one label for the whole page, which no other account has.
function labelAccounts() {
  // Names of modules and packages mean little once their middle is gone.
  const forms = isLedger ? [[8, 6], [4, 13], [13, 4]] : [[13, 13], [5, 21], [21, 5]];
  let left = accounts.filter((account) => shortened(account.id, ...forms[0]) !== account.id);
  if (left.length === 0) return;
  const taken = new Set(accounts.map((account) => account.id));
  for (const [head, tail] of forms) {
    const uses = new Map();
    for (const account of left) {
      account.label = shortened(account.id, head, tail);
      uses.set(account.label, (uses.get(account.label) ?? 0) + 1);
    }
    left = left.filter(({ label }) => uses.get(label) > 1 || taken.has(label));
    for (const label of uses.keys()) taken.add(label);
  }
  for (const account of left) account.label = `${shortened(account.id, 6, 4)} #${account.rank}`;
}
labelAccounts();

const showsSeconds = rows.some(({ time }) => /T\d\d:\d\d:(?!00($|\+))/.test(time));

function timeText(time) {
  const text = (time ?? "").replace(/\+00:00$/, "").replace("T", " ");
  return showsSeconds ? text : text.replace(/(:\d\d):00$/, "$1");
}

// A long one is given in days.
function periodText({ first, last }) {
  if (first === null) return "";
  const inDays = isDate(first) && timeValue(last) - timeValue(first) > 7 * DAY_MS;
  const [from, to] = [first, last].map((time) => (inDays ? time.slice(0, 10) : timeText(time)));
  const period = first === last ? from : `${from} to ${to}`;
  return isDate(first) ? period + (first.endsWith("+00:00") ? " UTC" : "") : `${columns.time} ${period}`;
}

const momentOf = (row) => (row.moment ??= timeValue(row.time ?? NaN));

function rowText(row) {
  const values = [timeText(row.time), exactAmount(row.amount), row.per, row.key];
  return `${row.source.id} → ${row.target.id}\n${values.filter(Boolean).join(" · ")}`;
}

// Short enough for one line of a list.
function routeText({ hops }) {
  const [first, second] = hops.map((hop) => hop.source.label);
  if (hops.length <= 2) return hops.length === 1 ? `${first} → itself` : `${first} ⇄ ${second}`;
  return `${first} and ${figure(hops.length - 1)} others`;
}
