// The table of rows, which can be sorted and saved. It grows as it is scrolled.

const ROWS_AT_A_TIME = 60;
// report.css hides the others on paper.
const PRINTED_ROWS = 24;
// In the values of a row.
const FIRST_SHOWN = 7;

const textOrder = new Intl.Collator("en", { numeric: true }).compare;
const guarded = new Set(data.guarded);

// The command has told the page which texts a spreadsheet would change. Those of a loaded file are
// only kept from running as formulas.
function csvText(text, needsGuard = guarded.has(text) || /^\s*([=+@']|-(?!\d+$))/.test(text)) {
  if (text === null) return "";
  const cell = (needsGuard ? "'" : "") + text;
  return /^(null|na|\\n)?$|[",;\t\r\n]|^\s|\s$/i.test(text) ? `"${cell.replaceAll('"', '""')}"` : cell;
}

const accountColumn = (end) => ({
  name: columns[end],
  value: (row) => row[end].id,
  compare: textOrder,
  csv: (row) => csvText(row[end].id),
  fill(cell, row) {
    element(cell, "button", row[end].id, row[end].inCover ? "id in-cover" : "id").onclick = () => pick(row[end]);
  },
});

const textColumn = (name, valueOf) => ({
  name,
  value: (row) => valueOf(row) ?? "",
  compare: textOrder,
  csv: (row) => csvText(valueOf(row) ?? null),
  fill: (cell, row) => element(cell, "span", valueOf(row) ?? "", "id"),
});

const tableColumns = [
  {
    name: columns.time,
    className: "time",
    unit: read.first?.endsWith("+00:00") ? " (UTC)" : "",
    value: (row) => row.place,
    csv: (row) => (row.time === "-infinity" ? "'-infinity" : row.time ?? ""),
    fill: (cell, row) => cell.append(timeText(row.time)),
  },
  accountColumn("source"),
  accountColumn("target"),
  {
    name: columns.amount,
    className: "number",
    value: (row) => row.amount,
    compare: compareAmounts,
    // A spreadsheet keeps 15 digits of a number.
    csv: ({ amount }) => (/^-?\d{16}|^-\D/.test(amount) ? `'${amount}` : amount ?? ""),
    fill: (cell, row) => element(cell, "span", exactAmount(row.amount), row.amount?.length > 14 ? "long" : ""),
  },
  textColumn(columns.currency === columns.per ? null : columns.currency, (row) => row.currency),
  textColumn(columns.per, (row) => row.per),
  textColumn(columns.key, (row) => row.key),
  ...columns.shown.map((name, i) => ({ ...textColumn(name, (row) => row.values[FIRST_SHOWN + i]), className: "prose" })),
  { name: cuts.length > 0 ? "cut" : null, value: (row) => -isCut(row), csv: isCut, fill: (cell, row) => cell.append(isCut(row) ? "cut" : "") },
].filter(({ name }) => name !== null);

// Shown for a lead that went round more than once.
const lapColumn = { name: "lap", className: "number", value: (row) => row.lap, fill: (cell, row) => cell.append(row.lap) };

const table = { rows: [], columns: tableColumns, sortedBy: null, direction: 1, fileName: "" };

function showMoreRows() {
  const body = byId("rows").tBodies[0];
  for (const row of table.rows.slice(body.rows.length, body.rows.length + ROWS_AT_A_TIME)) {
    const line = element(body, "tr");
    for (const column of table.columns) column.fill(element(line, "td", undefined, column.className), row);
  }
}

function sortRows() {
  const { sortedBy, direction } = table;
  if (sortedBy) {
    // Comparing text is slow, so each distinct value is ranked first.
    const { value, compare } = sortedBy;
    const ranks = compare && new Map([...new Set(table.rows.map(value))].sort(compare).map((item, i) => [item, i]));
    for (const row of table.rows) row.rank = direction * (ranks ? ranks.get(value(row)) : value(row));
    table.rows.sort((a, b) => a.rank - b.rank || a.place - b.place);
  }
  for (const column of table.columns) {
    column.heading.ariaSort = column !== sortedBy ? null : direction > 0 ? "ascending" : "descending";
  }
  byId("rows").tBodies[0].replaceChildren();
  byId("scroller").scrollTop = 0;
  showMoreRows();
}

// The hops of one ring keep their order, which need not be that of time.
function showRows(someRows, { isInHopOrder, hasLaps }, fileName) {
  Object.assign(table, {
    rows: [...someRows], columns: hasLaps ? [...tableColumns, lapColumn] : tableColumns,
    sortedBy: columns.time && !isInHopOrder ? tableColumns[0] : null, direction: 1, fileName,
  });
  lapColumn.heading.hidden = !hasLaps;
  const unprinted = someRows.length - PRINTED_ROWS;
  byId("unprinted").textContent = unprinted > 0 ? `And ${counted(unprinted, `more ${words.row}`)}, which the page can save as CSV.` : "";
  sortRows();
}

const csvHeader = () => tableColumns.map(({ name }) => csvText(name)).join(",");
const csvLine = (row) => tableColumns.map((column) => column.csv(row)).join(",");

// The mark at the start tells spreadsheets that it is UTF-8.
const saveCsv = (name, header, lines) => download(name, "text/csv", ["\ufeff", [header, ...lines, ""].join("\n")]);

function saveTable() {
  const hasLaps = table.columns.includes(lapColumn);
  saveCsv(table.fileName, csvHeader() + (hasLaps ? ",lap" : ""), table.rows.map((row) => csvLine(row) + (hasLaps ? `,${row.lap}` : "")));
}

function startTable() {
  const head = element(byId("rows").tHead, "tr");
  for (const column of [...tableColumns, lapColumn]) {
    column.heading = element(head, "th", undefined, column.className);
    element(column.heading, "button", column.name + (column.unit ?? "")).onclick = () => {
      table.direction = table.sortedBy === column ? -table.direction : column.className === "number" ? -1 : 1;
      table.sortedBy = column;
      sortRows();
    };
  }
  byId("scroller").onscroll = ({ target }) => {
    if (target.scrollTop + 2 * target.clientHeight > target.scrollHeight) showMoreRows();
  };
  byId("save").onclick = saveTable;
  byId("save-cuts").hidden = cuts.length === 0;
  byId("save-cuts").onclick = () => saveCsv("cuts.csv", csvHeader(), cuts.map(({ row }) => csvLine(row)));
}
