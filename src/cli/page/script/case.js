// The page's JSON as accounts, groups, rows and rings that refer to each other.
//
// Whatever a list holds and a link can name is an item. It has a `kind` and a `rank`. A ring has
// `hops`: one row for each, in order. Those of a lead are its best ring's, and `rows` has all its
// laps. Any `money` is as money.js has it.

// For a saved copy, before anything is drawn into it.
const untouchedPage = document.documentElement.cloneNode(true);

const data = JSON.parse(byId("data").textContent);
const { settings } = data;
const read = { ...data.read, first: data.read.period?.[0] ?? null, last: data.read.period?.[1] ?? null };
const { columns } = read;

// Without times and amounts, the rows need not be payments at all.
const isLedger = columns.time !== null || columns.amount !== null;
const isOfSales = /sell/i.test(columns.source);
const words = {
  ...(isLedger ? { account: "account", row: "row", ring: "ring" } : { account: "vertex", row: "edge", ring: "cycle" }),
  ...(isOfSales ? { sends: "sells for", sent: "sales" } : { sends: "sends", sent: "money sent" }),
};
// Only then can any two amounts be compared or added.
const hasOneUnit = columns.amount !== null && read.currencies.length <= 1;
const moneyFrom = (digits, currency = read.currencies[0] ?? "") => (digits === null ? [] : [{ digits, currency }]);

const groupFrom = ([ringCount, rowCount, amount, period, accountCount, place], i) => ({
  kind: "group", rank: place + 1, ringCount, rowCount, accountCount, money: moneyFrom(amount),
  first: period?.[0] ?? null, last: period?.[1] ?? null, listed: data.rings[i], accounts: [], rows: [],
});
const groups = data.groups.map(groupFrom);
const totals = groupFrom(data.all);

// A large page lacks some of the lower ranks.
const byRank = (items) => new Map(items.map((item) => [item.rank, item]));
const groupOfRank = byRank(groups);

// Those that are only on a lead come last, and have no group.
const accounts = data.accounts.map(([id, group, inCover, rowCount, amount, tolerance, ringCount, place]) => ({
  kind: "account", rank: place + 1, id, label: id, group: groupOfRank.get(group) ?? null, inCover: inCover === 1,
  rowCount, money: moneyFrom(amount), tolerance, ringCount,
}));
for (const account of accounts) account.group?.accounts.push(account);
const accountOfRank = byRank(accounts);
const accountsLeftOut = totals.accountCount - accounts.filter(({ group }) => group).length;
const accountCalled = (id) => (accounts.byId ??= new Map(accounts.map((account) => [account.id, account]))).get(id);

// They come in time order, so `place` sorts by time. `values` also has the columns of --show.
const rows = data.rows.map((values, place) => {
  const [from, to, time = null, amount = null, currency, per = null, key = null] = values;
  return {
    place, source: accountOfRank.get(from + 1), target: accountOfRank.get(to + 1), time, amount,
    currency: (amount !== null && read.currencies[currency ?? 0]) || "", per, key, values,
  };
});
const onlyOnLeads = new Set(data.onlyOnLeads);
totals.rows = rows.filter((row) => !onlyOnLeads.has(row.place));
for (const row of totals.rows) row.source.group.rows.push(row);
// The command sums only what is in one currency, which any of the rows tells.
if (!hasOneUnit) {
  const currencyOf = new Map(totals.rows.filter((row) => row.amount !== null).map((row) => [row.source, row.currency]));
  for (const account of accounts) account.money = currencyOf.has(account) ? moneyFrom(account.money[0]?.digits ?? null, currencyOf.get(account)) : [];
}
const rowsLeftOut = totals.rowCount - totals.rows.length;

// Only the page knows the unit of times that are numbers, and of wei.
function readableReason(reason) {
  const unit = UNIT_SECONDS[read.timeUnit];
  return reason
    .replace(/a time span of ([\d.]+)/, (match, span) => (unit ? spanText(span * unit) : match))
    .replace(/from (-?[\d.]+) to (-?[\d.]+)/, (match, low, high) => `from ${readableAmount(low)} to ${readableAmount(high)}`)
    .replace(/(-?\d{10}[\d.]*) went round/, (match, amount) => `${readableAmount(amount)} went round`);
}

const rowsAt = (places) => places.map((place) => rows[place]);
const ringOf = ([amount, places]) => ({ money: moneyFrom(amount), hops: rowsAt(places), takesAllRows: !settings.rowsDecide });
const ringsOfGroup = (group) => (group.rings ??= group.listed.map(ringOf));

const leads = ranked(data.leads.map(([score, byChance, amount, reason, length, listed, rowCount]) => {
  const laps = listed.map(([lapAmount, places]) => ({ money: moneyFrom(lapAmount, rows[places[0]].currency), rows: rowsAt(places) }));
  return {
    kind: "lead", score, byChance, money: moneyFrom(amount, laps.find((lap) => lap.money.length > 0)?.money[0].currency),
    reason: readableReason(reason), hops: laps[0].rows.slice(0, length), laps, rows: laps.flatMap((lap) => lap.rows), rowCount,
  };
}));
for (const { laps } of leads) laps.forEach((lap, i) => lap.rows.forEach((row) => (row.lap = i + 1)));
// Whoever gave a rule wants its rings first.
const opensOnLeads = leads.length > 0 && !settings.hasRule;

const cuts = ranked(data.cuts.map((place) => ({ kind: "cut", row: rows[place] })));
for (const { row } of cuts) (row.source.cutTargets ??= new Set()).add(row.target);

const isCut = ({ source, target }) => source.cutTargets?.has(target) ?? false;
// An item of a narrowed view stands for one of the whole page.
const wholeOf = (item) => item.whole ?? item;
const passesThrough = (ring, account) => (ring.laps ? ring.rows : ring.hops).some((row) => row.source === wholeOf(account));
const linksOfGroup = (group) => (group.links ??= linksOf(group.rows));

// Where no rule tells rows apart, a hop is all rows on its link.
const rowsOf = (ring) => (ring.rows ??= ring.hops.flatMap((hop) => (
  ring.takesAllRows ? linksOfGroup(hop.source.group).out.get(hop.source).get(hop.target).rows : hop)));
