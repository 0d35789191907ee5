// The table of rows, which can be sorted and saved. It grows as it is scrolled.

const ROWS_AT_A_TIME = 60;

const textOrder = new Intl.Collator("en", { numeric: true }).compare;
const guarded = new Set(data.guarded);

// Guards text as the command does: the page is told which needs an apostrophe.
function csvText(text) {
  if (text === null) return "";
  const cell = (guarded.has(text) ? "'" : "") + text;
  return /^$|[",;\t\r\n]|^\s|\s$/.test(text) ? `"${cell.replaceAll('"', '""')}"` : cell;
}

const accountColumn = (end) => ({
  role: end,
  value: (row) => row[end].id,
  compare: textOrder,
  csv: (row) => csvText(row[end].id),
  fill(cell, row, choose) {
    const button = element(cell, "button", row[end].label, row[end].inCover ? "id in-cover" : "id");
    button.title = row[end].id;
    button.onclick = () => choose(row[end]);
  },
});

const textColumn = (role) => ({
  role,
  value: (row) => row[role] ?? "",
  compare: textOrder,
  csv: (row) => csvText(row[role]),
  fill(cell, row) {
    element(cell, "span", shortened(row[role] ?? ""), "id").title = row[role] ?? "";
  },
});

const tableColumns = [
  {
    role: "time",
    value: (row) => row.place,
    csv: (row) => (row.time === "-infinity" ? "'-infinity" : row.time),
    fill: (cell, row) => cell.append(timeText(row.time)),
  },
  accountColumn("source"),
  accountColumn("target"),
  {
    role: "amount",
    className: "number",
    value: (row) => row.amount,
    compare: compareAmounts,
    // A spreadsheet keeps 15 digits of a number.
    csv: ({ amount }) => (/^-?\d{16}|^-\D/.test(amount) ? `'${amount}` : amount ?? ""),
    fill: (cell, row) => cell.append(exactAmount(row.amount)),
  },
  textColumn("per"),
  textColumn("key"),
].filter(({ role }) => columns[role] !== null);

const table = { rows: [], sortedBy: columns.time ? tableColumns[0] : null, direction: 1, fileName: "", choose: null };

function showMoreRows() {
  const body = byId("rows").tBodies[0];
  for (const row of table.rows.slice(body.rows.length, body.rows.length + ROWS_AT_A_TIME)) {
    const line = element(body, "tr");
    for (const column of tableColumns) column.fill(element(line, "td", undefined, column.className), row, table.choose);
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
  for (const column of tableColumns) {
    column.heading.ariaSort = column !== sortedBy ? null : direction > 0 ? "ascending" : "descending";
  }
  byId("rows").tBodies[0].replaceChildren();
  byId("scroller").scrollTop = 0;
  showMoreRows();
}

function showRows(rows, fileName) {
  Object.assign(table, { rows: [...rows], fileName });
  sortRows();
}

// The mark at the start tells spreadsheets that it is UTF-8.
function saveRows() {
  const line = (cell) => `${tableColumns.map(cell).join(",")}\n`;
  const lines = table.rows.map((row) => line((column) => column.csv(row)));
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob(["\ufeff", line(({ role }) => csvText(columns[role])), ...lines], { type: "text/csv" }));
  link.download = table.fileName;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function startTable(choose) {
  table.choose = choose;
  const head = element(byId("rows").tHead, "tr");
  for (const column of tableColumns) {
    const zone = column.role === "time" && read.first?.endsWith("+00:00") ? " (UTC)" : "";
    column.heading = element(head, "th", undefined, column.className);
    element(column.heading, "button", columns[column.role] + zone).onclick = () => {
      table.direction = table.sortedBy === column ? -table.direction : column.role === "amount" ? -1 : 1;
      table.sortedBy = column;
      sortRows();
    };
  }
  byId("scroller").onscroll = ({ target }) => {
    if (target.scrollTop + 2 * target.clientHeight > target.scrollHeight) showMoreRows();
  };
  byId("save").onclick = saveRows;
}
