// The page's JSON as accounts, groups and rows that refer to each other.

const LONGEST_LABEL = 18;

const data = JSON.parse(byId("data").textContent);
const endsOf = (period) => ({ first: period?.[0] ?? null, last: period?.[1] ?? null });
const { settings } = data;
const read = { ...data.read, ...endsOf(data.read.period) };
const { columns } = read;

const totalsOf = ([rings, rowCount, amount, period]) => ({ rings, rowCount, amount, ...endsOf(period) });
const totals = totalsOf(data.all);
const groups = data.groups.map((items, i) => ({ rank: i + 1, ...totalsOf(items), accounts: [], rows: [] }));
const accounts = data.accounts.map(([id, group, inCover, rowCount, amount, tolerance, rings], i) => (
  { rank: i + 1, id, label: id, group: groups[group - 1], inCover: inCover === 1, rowCount, amount, tolerance, rings }));
for (const account of accounts) account.group.accounts.push(account);

// They come in time order, so `place` sorts by time.
data.rows.forEach(([from, to, time = null, amount = null, per = null, key = null], place) => {
  accounts[from].group.rows.push({ place, source: accounts[from], target: accounts[to], time, amount, per, key });
});

// Keeps both ends, which is where long ids differ.
function shortened(text, head = 8, tail = 6) {
  if (text.length <= LONGEST_LABEL) return text;
  const letters = Array.from(text);
  if (letters.length <= LONGEST_LABEL) return text;
  return `${letters.slice(0, head).join("")}…${letters.slice(-tail).join("")}`;
}

// Each account gets one label for the whole page, which no other account has.
function labelAccounts() {
  const taken = new Set(accounts.map((account) => account.id));
  let left = accounts.filter((account) => shortened(account.id) !== account.id);
  for (const [head, tail] of [[8, 6], [4, 13], [13, 4]]) {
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

const showsSeconds = data.rows.some(([, , time]) => /T\d\d:\d\d:(?!00($|\+))/.test(time));

function timeText(time) {
  const text = time.replace(/\+00:00$/, "").replace("T", " ");
  return showsSeconds ? text : text.replace(/(:\d\d):00$/, "$1");
}

// A long one is given in days.
function periodText({ first, last }) {
  if (first === null) return "";
  const inDays = isDate(first) && timeValue(last) - timeValue(first) > 7 * 864e5;
  const [from, to] = [first, last].map((time) => (inDays ? time.slice(0, 10) : timeText(time)));
  const period = first === last ? from : `${from} to ${to}`;
  return isDate(first) ? period + (first.endsWith("+00:00") ? " UTC" : "") : `${columns.time} ${period}`;
}

function rowText(row) {
  const values = [row.time && timeText(row.time), exactAmount(row.amount), row.per, row.key];
  return `${row.source.id} → ${row.target.id}\n${values.filter(Boolean).join(" · ")}`;
}
