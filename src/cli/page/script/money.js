// Exact sums of amounts. Money is a list of `digits` with their `currency`, one for each, and is
// empty if it is unknown.

const MOST_PLACES = 60;
const decimalPlaces = () => (read.places ??= Math.min(MOST_PLACES, largest(rows, ({ amount }) => amount?.split(".")[1]?.length ?? 0)));

// In the smallest unit that any row has.
function unitsOf(digits) {
  const [, whole, fraction = ""] = /^(-?\d+)(?:\.(\d*))?$/.exec(digits) ?? ["", "0"];
  return BigInt(whole + fraction.padEnd(decimalPlaces(), "0").slice(0, decimalPlaces()));
}

// Zeros at the end stay only for the cents.
function digitsOf(units) {
  const text = String(units).padStart(decimalPlaces() + 1, "0");
  const point = text.length - decimalPlaces();
  return point < text.length ? `${text.slice(0, point)}.${text.slice(point).replace(/(?<=..)0+$/, "")}` : text;
}

const magnitude = (units) => (units < 0n ? -units : units);

// `unitsIn` gets the items of one currency.
function moneyByCurrency(items, unitsIn) {
  return [...groupedBy(items, (item) => item.currency)]
    .map(([currency, part]) => ({ digits: digitsOf(unitsIn(part)), currency }))
    .filter(({ digits }) => Number(digits) !== 0)
    .sort((a, b) => (a.currency < b.currency ? -1 : 1));
}

const moneyTotal = (moneys) => moneyByCurrency(moneys.flat(), (part) => part.reduce((sum, { digits }) => sum + magnitude(unitsOf(digits)), 0n));

// A negative amount takes back what others on the link have moved.
const unitsOnLink = (link) => magnitude(link.rows.reduce((sum, row) => sum + unitsOf(row.amount), 0n));
const moneyMoved = (someRows) => moneyByCurrency(someRows, (part) => linksOf(part).links.reduce((sum, link) => sum + unitsOnLink(link), 0n));

// The maximum flow from `origin` back to it, by shortest augmenting paths.
function flowRound(links, origin) {
  const home = {};
  const room = new Map();
  const add = (from, to, units) => entry(room, from, () => new Map()).set(to, (room.get(from).get(to) ?? 0n) + units);
  for (const link of links) add(link.source, link.target === origin ? home : link.target, unitsOnLink(link));
  for (let flow = 0n; ; ) {
    const tree = shortestPaths(origin, room, (units) => units > 0n);
    if (!tree.has(home)) return flow;
    const least = pathIn(tree, home).reduce((a, b) => (b < a ? b : a));
    for (let at = home; at !== origin; at = tree.get(at).previous) {
      add(tree.get(at).previous, at, -least);
      add(at, tree.get(at).previous, least);
    }
    flow += least;
  }
}

const moneyRound = (someRows, origin = someRows[0].source) => moneyByCurrency(someRows, (part) => flowRound(linksOf(part).links, origin));

// These give what the command has worked out, and else what the page's rows show.
const roundMoneyOf = (ring) => (ring.money.length > 0 ? ring.money
  : !ring.laps ? moneyRound(rowsOf(ring))
  : ring.rows.length === ring.rowCount ? moneyTotal(ring.laps.map((lap) => lap.money)) : []);
const movedMoneyOf = (item, itsRows = item.rows) => (item.money.length > 0 || itsRows.length < item.rowCount ? item.money : moneyMoved(itsRows));

// For bars and orders, where all money is in one unit.
const sizeOfMoney = (money) => sizeOf(money[0]?.digits);

const withCurrency = (text, currency) => (text && currency && !text.endsWith(" ETH") ? `${text} ${currency}` : text);
const moneyText = (money, spell = briefAmount) => money.map(({ digits, currency }) => withCurrency(spell(digits), currency)).join(" + ");

// Counts what goes round once for each hop.
function tradedText(ring) {
  const money = moneyMoved(rowsOf(ring));
  return money.length > 0 && `${moneyText(money)} traded`;
}
