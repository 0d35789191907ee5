// The lists and totals in view. Once it is narrowed, they are worked out anew from the rows that are
// left, and each item has the one of the whole page as `whole`.

const LONGEST_LIST = 200;
// About a second of searching.
const newBudget = () => ({ steps: 5e6 });

// The money that goes round, within each currency. A lead can be longer than any ring of the rule.
function moneyList(rings, someLeads) {
  if (settings.rowsDecide) return [];
  const long = someLeads.filter(({ hops }) => hops.length > (settings.lengths.k ?? Infinity));
  const items = [...rings, ...long].flatMap((ring) => roundMoneyOf(ring).map(({ digits, currency }) => ({
    kind: "money", hops: ring.hops, rows: ring.rows, takesAllRows: ring.takesAllRows, money: moneyFrom(digits.replace(/^-/, ""), currency),
  })));
  const order = ({ money: [a] }, { money: [b] }) => (a.currency > b.currency) - (a.currency < b.currency) || compareAmounts(b.digits, a.digits);
  return ranked(items.filter(({ money }) => sizeOfMoney(money) > 0).sort(order));
}

function heaviestRings(someRows, budget) {
  if (columns.amount === null || settings.rowsDecide) return [];
  return [...groupedBy(someRows, (row) => row.currency).values()]
    .flatMap((part) => heaviestCycles(linksOf(part).links, LONGEST_LIST, budget)).map(ringOfCycle);
}

function wholeView() {
  const budget = newBudget();
  const rings = hasOneUnit ? data.largest.map(ringOf) : heaviestRings(totals.rows, budget);
  return {
    leads, cuts, groups, accounts, totals, money: moneyList(rings, leads),
    cover: accounts.filter((account) => account.inCover),
    moneyIsCut: rings.length >= LONGEST_LIST || !data.largestAreExact || budget.steps <= 0,
  };
}

// Null unless money still comes back on some lap.
function narrowedLead(lead) {
  const laps = lead.laps.flatMap((lap) => {
    const left = shownRows(lap.rows);
    if (left.length === lap.rows.length) return [lap];
    const origin = lap.rows[0].source;
    const { out, into } = linksOf(left);
    const [ahead, back] = [out, into].map((linksAt) => shortestPaths(origin, linksAt));
    const onWay = left.filter((row) => ahead.has(row.source) && back.has(row.target));
    return onWay.length > 0 ? [{ rows: onWay, money: moneyRound(onWay, origin) }] : [];
  });
  const left = laps.flatMap((lap) => lap.rows);
  if (left.length === lead.rowCount) return { ...lead, whole: lead };
  const reason = `In view: ${figure(laps.length)} of ${counted(lead.laps.length, "lap")}, with ${figure(left.length)} of ${counted(lead.rowCount, "row")}`;
  return laps.length === 0 ? null : { ...lead, whole: lead, laps, rows: left, rowCount: left.length, money: [], reason };
}

// A score needs the whole ledger, so money decides on each side of the line of chance.
function narrowedLeads() {
  const left = leads.map(narrowedLead).filter(Boolean);
  for (const lead of left) lead.money = roundMoneyOf(lead);
  return left.sort((a, b) => (a.byChance > 0) - (b.byChance > 0) || (hasOneUnit ? sizeOfMoney(b.money) - sizeOfMoney(a.money) : 0));
}

function totalsOf(someRows) {
  const timed = someRows.filter((row) => Number.isFinite(momentOf(row)));
  return {
    rows: someRows, rowCount: someRows.length, accountCount: new Set(someRows.map((row) => row.source)).size, money: [],
    first: timed[0]?.time ?? null, last: timed.at(-1)?.time ?? null,
  };
}

function narrowedAccounts(ringRows, someLeads) {
  const left = [...groupedBy(ringRows, (row) => row.source)].map(([whole, sent]) => (
    { ...whole, whole, rowCount: sent.length, money: moneyMoved(sent), tolerance: null }));
  const { size } = measureInView();
  ranked(left.sort((a, b) => size(b) - size(a) || a.rank - b.rank));
  const others = new Set(someLeads.flatMap((lead) => lead.rows.map((row) => row.source)));
  for (const { whole } of left) others.delete(whole);
  return ranked([...left, ...[...others].map((whole) => ({ ...whole, whole, group: null }))]);
}

function narrowedView() {
  const budget = newBudget();
  const shown = shownRows(totals.rows);
  const network = linksOf(shown);
  const onCycles = linksOnCycles(network, budget);
  const ringRows = shown.filter((row) => onCycles.has(network.out.get(row.source).get(row.target)));
  const someLeads = narrowedLeads();
  const someAccounts = narrowedAccounts(ringRows, someLeads);
  const rowsByGroup = groupedBy(ringRows, (row) => row.source.group);
  const someGroups = [...groupedBy(someAccounts.filter(({ group }) => group), ({ group }) => group)].map(([whole, members]) => {
    const group = { kind: "group", rank: whole.rank, whole, accounts: members, ...totalsOf(rowsByGroup.get(whole)) };
    for (const account of members) account.group = group;
    return group;
  });
  const ringBudget = newBudget();
  const rings = heaviestRings(ringRows, ringBudget);
  const isLeft = new Set(ringRows);
  return {
    leads: someLeads, groups: someGroups, accounts: someAccounts, totals: totalsOf(ringRows), money: moneyList(rings, someLeads),
    cuts: cuts.filter(({ row }) => isLeft.has(row)),
    cover: someAccounts.filter((account) => account.inCover),
    moneyIsCut: rings.length >= LONGEST_LIST || ringBudget.steps <= 0,
    // Some rows may be on a ring only with others that are not in view.
    hasStrays: settings.rowsDecide || budget.steps <= 0,
  };
}

const everything = wholeView();
let view = everything;

const accountInView = (account) => (view === everything ? wholeOf(account)
  : (view.ofWhole ??= new Map(view.accounts.map((item) => [item.whole, item]))).get(wholeOf(account)));
