// Short names for accounts, times, rows and rings.

const LONGEST_LABEL = 18;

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
    for (const account of left) account.label = shortened(account.id, head, tail);
    const uses = groupedBy(left, (account) => account.label);
    left = left.filter(({ label }) => uses.get(label).length > 1 || taken.has(label));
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
  const values = [timeText(row.time), withCurrency(exactAmount(row.amount), row.currency), row.per, row.key];
  return `${row.source.id} → ${row.target.id}\n${values.filter(Boolean).join(" · ")}`;
}

// Short enough for one line of a list.
function routeText(ring) {
  const senders = [...new Set((ring.laps ? ring.rows : ring.hops).map((row) => row.source))];
  const [first, second] = senders.map((account) => account.label);
  if (senders.length <= 2) return senders.length === 1 ? `${first} → itself` : `${first} ⇄ ${second}`;
  return `${first} and ${figure(senders.length - 1)} others`;
}
