// The controls that narrow the view by period and amount, and hide accounts.

const filters = { from: -Infinity, until: Infinity, least: -Infinity, most: Infinity, hidden: new Set() };

const narrowsTime = () => filters.from > -Infinity || filters.until < Infinity;
const narrowsAmount = () => filters.least > -Infinity || filters.most < Infinity;
const isNarrowed = () => narrowsTime() || narrowsAmount() || filters.hidden.size > 0;

function showsRow(row) {
  if (filters.hidden.has(row.source) || filters.hidden.has(row.target)) return false;
  if (narrowsTime() && !(momentOf(row) >= filters.from && momentOf(row) <= filters.until)) return false;
  const size = Math.abs(row.amount ?? NaN);
  return !narrowsAmount() || (size >= filters.least && size <= filters.most);
}

const shownRows = (someRows) => someRows.filter(showsRow);
const amountName = () => (isInWei() ? "ETH" : hasOneUnit ? columns.amount : `${columns.amount} in any currency`);

function filtersText() {
  const range = (name, low, high) => {
    const [from, to] = [low, high].map((id) => [byId(id).value, byId(`${id}-time`)?.value].filter(Boolean).join(" "));
    return (from || to) && [name, from && `from ${from}`, to && `to ${to}`].filter(Boolean).join(" ");
  };
  return [
    range(columns.time, "from", "until"),
    range(amountName(), "least", "most"),
    filters.hidden.size > 0 && `without ${[...filters.hidden].map((account) => account.label).join(", ")}`,
  ].filter(Boolean).join(", ");
}

// The last day and the last minute count whole. A time alone is on the ledger's first or last day.
function timeLimit(id, isEnd) {
  const [day, time] = [byId(id).valueAsNumber, byId(`${id}-time`).valueAsNumber];
  if (Number.isNaN(time)) return day + (isEnd && isDate(read.first) ? DAY_MS - 1 : 0);
  const start = Number.isNaN(day) ? DAY_MS * Math.floor(timeValue(isEnd ? read.last : read.first) / DAY_MS) : day;
  return start + time + (isEnd ? 59999 : 0);
}

// In the unit that the lists show.
const amountLimit = (id) => (byId(id).value === "" ? NaN : isInWei() ? Number(byId(id).valueAsNumber.toExponential().replace(
  /e(.*)/, (match, power) => `e${Number(power) + 18}`)) : byId(id).valueAsNumber);

function readFilters() {
  const or = (limit, none) => (Number.isNaN(limit) ? none : limit);
  Object.assign(filters, {
    from: or(timeLimit("from", false), -Infinity), until: or(timeLimit("until", true), Infinity),
    least: or(amountLimit("least"), -Infinity), most: or(amountLimit("most"), Infinity),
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
  filters.lastRead = filtersText();
  followFilters();
}

function setHidden(account, isHidden) {
  filters.hidden[isHidden ? "add" : "delete"](account);
  readFilters();
  byId("list").focus({ preventScroll: true });
}

function clearFilters() {
  for (const input of byId("filters").querySelectorAll("input")) input.value = "";
  filters.hidden.clear();
  readFilters();
}

function startFilters() {
  // A larger page takes too long to follow each key.
  const FEW_ROWS = 20000;
  byId("filters").hidden = !isLedger;
  byId("period").hidden = read.first === null;
  byId("sizes").hidden = columns.amount === null;
  byId("sizes-name").textContent = amountName();
  for (const id of ["from", "until"]) {
    byId(id).type = isDate(read.first) ? "date" : "number";
    byId(`${id}-time`).hidden = !isDate(read.first) || !read.first.includes("T");
  }
  byId("filters").onchange = () => {
    if (filtersText() !== filters.lastRead) readFilters();
  };
  if (rows.length < FEW_ROWS) byId("filters").oninput = byId("filters").onchange;
  byId("show-all").onclick = () => {
    clearFilters();
    byId("list").focus({ preventScroll: true });
  };
}
