// What the investigator says of an item: a status and a note. They live in the page until it is saved.

const marks = JSON.parse(byId("marks").textContent);
const marking = { item: null, isSaved: true };

const markKey = (item) => `${item.kind}=${item.rank}`;
const markOf = (item) => marks[markKey(item)] ?? { status: "open", note: "" };
const canBeMarked = (item) => isLedger && item.kind !== "account";

function showMark(item) {
  marking.item = item;
  byId("mark").hidden = !canBeMarked(item);
  const { status, note } = markOf(item);
  byId("mark").elements.status.value = status;
  byId("note").value = note;
  byId("mark-text").textContent = `Marked as ${status}.${note ? ` ${note}` : ""}`;
}

// A note is typed here, so the command could not say whether a spreadsheet would change it.
const csvNote = (note) => csvText(/^\s*[=+\-@'\d]/.test(note) ? `'${note}` : note);

// Every lead, and any other item that has a mark, with all its rows whatever the view.
function saveMarks() {
  const items = [...leads, ...largestRings, ...groups].filter((item) => item.kind === "lead" || markKey(item) in marks);
  const lines = items.flatMap((item) => {
    const { status, note } = markOf(item);
    const start = [titleOf(item), status, csvNote(note), item.reason ? csvText(item.reason) : ""].join(",");
    return (item.rows ?? rowsByHop(item).flat()).map((row) => `${start},${csvLine(row)}`);
  });
  saveCsv("marks.csv", `item,status,note,reason,${csvHeader()}`, lines);
  marking.isSaved = true;
}

function savePage() {
  const copy = untouchedPage.cloneNode(true);
  copy.querySelector("#marks").textContent = JSON.stringify(marks).replaceAll("<", "\\u003c");
  download("report-with-marks.html", "text/html", ["<!DOCTYPE html>\n", copy.outerHTML]);
  marking.isSaved = true;
}

function startMarks(onChange) {
  byId("mark").onsubmit = (event) => event.preventDefault();
  byId("mark").oninput = () => {
    const mark = { status: byId("mark").elements.status.value, note: byId("note").value };
    marks[markKey(marking.item)] = mark;
    if (mark.status === "open" && mark.note === "") delete marks[markKey(marking.item)];
    marking.isSaved = false;
    showMark(marking.item);
    onChange();
  };
  byId("saving").hidden = !isLedger;
  byId("save-marks").onclick = saveMarks;
  byId("save-page").onclick = savePage;
  window.onbeforeunload = (event) => {
    if (!marking.isSaved) event.preventDefault();
  };
}
