// Starts the page, and shows the chosen group. Choosing an account narrows the timeline and the
// table to its rows.

const choice = { group: groups[0], account: null, rows: [] };

const chooseAccount = (account) => choose(account.group, account === choice.account ? null : account);
const markChoice = () => markItem(ranking.items === groups ? choice.group : choice.account);

function perText({ rows }) {
  const values = [...new Set(rows.map((row) => row.per))];
  return values.length > 3 ? `${figure(values.length)} values of ${columns.per}`
    : `${columns.per} ${values.map((value) => shortened(value)).join(", ")}`;
}

function groupText(group) {
  return [
    counted(group.accounts.length, "account"),
    data.ringsAreExact && counted(group.rings, "ring"),
    counted(group.rowCount, "row"),
    group.amount !== null && `${exactAmount(group.amount)} in all`,
    columns.per && group.rows.length === group.rowCount && perText(group),
    periodText(group),
  ].filter(Boolean).join("  ·  ");
}

function accountText({ rank, inCover, rowCount, amount, tolerance }) {
  return [
    `Rank ${figure(rank)}`,
    inCover && "in the cover",
    `sends ${amount === null ? "" : `${exactAmount(amount)} in `}${counted(rowCount, "ring row")}`,
    tolerance !== null && `on a ring of ${tolerance === 0 ? "equal amounts" : `amounts within ${percent(tolerance)} a hop`}`,
  ].filter(Boolean).join("  ·  ");
}

function rowsTitle({ group, account, rows }) {
  const missing = group.rowCount - group.rows.length;
  return `${counted(rows.length, "row")} ${account ? `from or to ${account.label}` : "on this group's rings"}` +
    (missing > 0 ? `. The group has another ${figure(missing)}, which did not fit in the page` : "");
}

function drawPictures() {
  drawNetwork(choice.group, choice.account, chooseAccount);
  if (columns.time) drawTimeline(choice.rows, chooseAccount);
}

function choose(group, account) {
  const rows = account ? group.rows.filter((row) => row.source === account || row.target === account) : group.rows;
  Object.assign(choice, { group, account, rows });
  byId("group").textContent = `Group ${figure(group.rank)}`;
  byId("group-facts").textContent = groupText(group);
  byId("chosen").hidden = !account;
  byId("account").textContent = account?.id;
  byId("account-facts").textContent = account && accountText(account);
  byId("rows-title").textContent = rowsTitle(choice);
  drawPictures();
  showRows(rows, `group-${group.rank}${account ? `-account-${account.rank}` : ""}.csv`);
  markChoice();
}

showOverview();
byId("profile").hidden = profileSteps.length === 0;
byId(groups.length > 0 ? "main" : "nothing").hidden = false;
byId("when").hidden = !columns.time;
if (profileSteps.length > 0) drawProfile();
if (groups.length > 0) {
  startTable(chooseAccount);
  startRanking(choose, markChoice);
  byId("whole-group").onclick = () => choose(choice.group, null);
  choose(groups[0], null);
}
window.onresize = () => {
  if (profileSteps.length > 0) drawProfile();
  if (groups.length === 0) return;
  drawPictures();
  showItems();
};
