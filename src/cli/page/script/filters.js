// Narrows every list and picture by period and amount, and hides accounts. The totals stay.

const filters = { from: -Infinity, until: Infinity, least: -Infinity, most: Infinity, hidden: new Set(), onChange: null };

const narrowsTime = () => filters.from > -Infinity || filters.until < Infinity;
const narrowsAmount = () => filters.least > -Infinity || filters.most < Infinity;
const isNarrowed = () => narrowsTime() || narrowsAmount() || filters.hidden.size > 0;

function showsRow(row) {
  if (filters.hidden.has(row.source) || filters.hidden.has(row.target)) return false;
  if (narrowsTime() && !(momentOf(row) >= filters.from && momentOf(row) <= filters.until)) return false;
  const size = Math.abs(row.amount ?? NaN);
  return !narrowsAmount() || (size >= filters.least && size <= filters.most);
}

const shownRows = (someRows) => (isNarrowed() ? someRows.filter(showsRow) : someRows);

// A ring is shown only if all its hops are.
const showsRing = (ring) => !isNarrowed() || rowsByHop(ring).every((choices) => choices.some(showsRow));

function shownItems(items) {
  if (!isNarrowed()) return items;
  const inView = new Set(items[0]?.kind === "account" ? shownRows(rows).flatMap((row) => [row.source, row.target]) : []);
  const tests = {
    group: (group) => group.rows.some(showsRow),
    account: (account) => inView.has(account),
    cut: (cut) => showsRow(cut.row),
    lead: (lead) => showsRing(lead) || lead.laps.some((lap) => lap.rows.every(showsRow)),
  };
  return items.filter((item) => (tests[item.kind] ?? showsRing)(item));
}

function filtersText() {
  const range = (name, low, high) => {
    const [from, to] = [low, high].map((id) => byId(id).value);
    return (from || to) && [name, from && `from ${from}`, to && `to ${to}`].filter(Boolean).join(" ");
  };
  return [
    range(columns.time, "from", "until"),
    range(columns.amount, "least", "most"),
    filters.hidden.size > 0 && `without ${[...filters.hidden].map((account) => account.label).join(", ")}`,
  ].filter(Boolean).join(", ");
}

function readFilters() {
  const limit = (id, none) => (Number.isNaN(byId(id).valueAsNumber) ? none : byId(id).valueAsNumber);
  const restOfDay = byId("until").type === "date" ? DAY_MS - 1 : 0;
  Object.assign(filters, {
    from: limit("from", -Infinity), until: limit("until", Infinity) + restOfDay,
    least: limit("least", -Infinity), most: limit("most", Infinity),
  });
  byId("hidden").replaceChildren();
  for (const account of filters.hidden) {
    const chip = element(byId("hidden"), "button", `${account.label} ×`, "id");
    Object.assign(chip, { title: account.id, ariaLabel: `Show ${account.id} again` });
    chip.onclick = () => setHidden(account, false);
  }
  byId("hidden-accounts").hidden = filters.hidden.size === 0;
  byId("show-all").hidden = !isNarrowed();
  byId("filters").hidden = !isLedger && !isNarrowed();
  filters.onChange();
}

function setHidden(account, isHidden) {
  filters.hidden[isHidden ? "add" : "delete"](account);
  readFilters();
  byId("list").focus();
}

function clearFilters() {
  for (const input of byId("filters").querySelectorAll("input")) input.value = "";
  filters.hidden.clear();
  readFilters();
}

function startFilters(onChange) {
  filters.onChange = onChange;
  byId("filters").hidden = !isLedger;
  byId("period").hidden = read.first === null;
  byId("sizes").hidden = columns.amount === null;
  byId("sizes-name").textContent = columns.amount;
  for (const id of ["from", "until"]) byId(id).type = isDate(read.first) ? "date" : "number";
  byId("filters").onchange = readFilters;
  byId("show-all").onclick = () => {
    clearFilters();
    byId("list").focus();
  };
}
