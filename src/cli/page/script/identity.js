// Knows a ring again by its accounts and rows, in another list or in a later report.
//
// A record is a ring as some report had it, with any mark. The rule is that of src/leads/case_filing.hpp:
// a ring is a record's if that has its cycle of accounts. A lead's record whose cycle no lead has now
// goes to the lead that shares the most rows with it.

const pairOf = ({ source, target }) => JSON.stringify([source.id, target.id]);
const rowKeyOf = (row) => `${pairOf(row)} ${timeValue(row.time ?? NaN)} ${Number(row.amount)}`;
const pairsOf = (holder) => (holder.pairs ??= new Set(rowsOf(holder).map(pairOf)));
const rowKeysOf = (holder) => (holder.rowKeys ??= new Set(rowsOf(holder).map(rowKeyOf)));
const isOfLead = (record) => /^(Lead|Case)/.test(record.item);
const hasCycleOf = (holder, ring) => ring.hops.every((hop) => pairsOf(holder).has(pairOf(hop)));
const isPartOf = (holder, other) => [...pairsOf(holder)].every((pair) => pairsOf(other).has(pair));

function indexByPair(holders) {
  const index = new Map();
  for (const holder of holders) for (const pair of pairsOf(holder)) entry(index, pair, () => []).push(holder);
  return index;
}

const leadsOnPair = (pair) => (leads.byPair ??= indexByPair(leads)).get(pair) ?? [];

// The ring whatever the view, or the lead that it is a part of.
function subjectOf(ring) {
  if (ring.kind === "lead") return wholeOf(ring);
  return (ring.subject ??= leadsOnPair(pairOf(ring.hops[0])).find((lead) => hasCycleOf(lead, ring)) ??
    { hops: ring.hops, takesAllRows: ring.takesAllRows });
}

function heirOf(record) {
  const near = [...new Set([...pairsOf(record)].flatMap(leadsOnPair))];
  if (near.some((lead) => hasCycleOf(record, lead))) return null;
  const shared = (lead) => (isOfLead(record) ? lead.rows.filter((row) => rowKeysOf(record).has(rowKeyOf(row))).length : 0);
  return near.filter(shared).sort((a, b) => shared(b) - shared(a))[0] ?? near.find((lead) => isPartOf(record, lead)) ?? null;
}

// Returns a function from a subject to its records, oldest first.
function recordFinder(records) {
  const index = indexByPair(records);
  for (const record of records) if (record.heir === undefined) record.heir = heirOf(record);
  const inherited = groupedBy(records, (record) => record.heir);
  return (subject) => [
    ...(index.get(pairOf(subject.hops[0])) ?? []).filter((record) => hasCycleOf(record, subject)),
    ...inherited.get(subject) ?? [],
  ].sort((a, b) => (a.at > b.at) - (a.at < b.at));
}

const lapMoneyOf = (holder) => (holder.lapMoney ??= (holder.laps ?? [{ rows: rowsOf(holder) }]).flatMap((lap) => moneyRound(lap.rows)));

// Why a verdict of cleared no longer holds, or null. As for a case.
function causeToReopen(subject, record) {
  const known = new Set(record.rows.map((row) => row.source.id));
  if (rowsOf(subject).some((row) => !known.has(row.source.id))) return "a new account";
  const isLarger = ({ digits, currency }) => lapMoneyOf(record)
    .every((lap) => (lap.currency !== currency && lap.currency && currency) || sizeOf(digits) > 2 * sizeOf(lap.digits));
  return lapMoneyOf(subject).some(isLarger) ? "a lap of over twice the largest that was cleared" : null;
}

// Records are stored as lines of text, one for each row: the item, status, note, time of the mark,
// lap, source, target, time, amount and currency.
function linesOf({ item, status, note, at, laps }) {
  return laps.flatMap((lap, i) => lap.rows.map((row) => (
    [item, status, note, at, String(i + 1), row.source.id, row.target.id, row.time ?? "", row.amount ?? "", row.currency])));
}

function recordsOf(lines) {
  const strangers = new Map();
  const accountOf = (id) => accountCalled(id) ?? entry(strangers, id, () => ({ id, isStranger: true }));
  const rowOf = ([, , , , lap, source, target, time, amount, currency]) => ({
    source: accountOf(source), target: accountOf(target), time: /^\d[\w:.+\- ]*$|^-[\d.]+$/.test(time) ? time.replace(" ", "T").replace(/(:\d\d[+-]\d\d)$/, "$1:00") : null,
    amount: /^-?[\d.]+$/.test(amount) ? amount : null, currency, per: null, key: null, values: [], lap: Number(lap) || 1,
  });
  return [...groupedBy(lines, ([item, , , at]) => `${item} ${at}`).values()].map((own) => {
    // Somebody may have edited one line of the CSV.
    const [item, status, , at] = own.find((line) => line[1] !== "open") ?? own[0];
    const ownRows = own.map(rowOf);
    const laps = [...groupedBy(ownRows, (row) => row.lap).values()].map((lapRows) => ({ rows: lapRows }));
    return { item, status, note: own.find((line) => line[2])?.[2] ?? "", at, laps, rows: ownRows };
  });
}
