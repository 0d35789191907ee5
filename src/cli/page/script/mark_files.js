// Saves marks as CSV or in a copy of the page, and loads either. marks.cpp reads the same files.

const MARK_COLUMNS = ["item", "status", "note", "reason"];

// A note is typed here, so the command could not say whether a spreadsheet would change it.
const csvNote = (note) => csvText(note, /^\s*[=+\-@'\d]/.test(note));

// Every lead with all its rows whatever the view, and then the marks that are no lead's.
function saveMarks() {
  const ofLeads = leads.map((lead) => ({ ...lead, ...markOf(lead), item: titleOf(lead), at: markOf(lead).record?.at ?? "" }));
  const taken = new Set(leads.flatMap((lead) => marking.findMarks(lead).filter((record) => isOfLead(record) || isPartOf(record, lead))));
  const others = allMarks().filter((record) => !taken.has(record))
    .map((record, i) => ({ ...record, item: `${isOfLead(record) ? "Lead of another report" : "Ring"} ${i + 1}` }));
  const lines = [...ofLeads, ...others].flatMap(({ item, status, note, reason, at, laps }) => {
    const start = [item, status, csvNote(note), reason ? csvText(reason) : ""].join(",");
    return laps.flatMap((lap, i) => lap.rows.map((row) => `${start},${csvLine(row)},${i + 1},${at && csvText(at)}`));
  });
  saveCsv("marks.csv", `${MARK_COLUMNS},${csvHeader()},lap,marked_at`, lines);
}

function savePage() {
  const copy = untouchedPage.cloneNode(true);
  for (const [id, records] of [["earlier", marking.hasEarlier ? marking.earlier : null], ["marks", marking.own]]) {
    copy.querySelector(`#${id}`).textContent = JSON.stringify(records?.flatMap(linesOf) ?? null).replaceAll("<", "\\u003c");
  }
  download("report-with-marks.html", "text/html", ["<!DOCTYPE html>\n", copy.outerHTML]);
}

// Its own leads, and every mark that it has.
function recordsOfPage(text) {
  const page = new DOMParser().parseFromString(text, "text/html");
  if (!page.getElementById("seen")) throw new Error("It holds no marks by ring. Open the earlier report, and save its marks as CSV");
  return [...recordsOf(blockOf("earlier", page) ?? []).filter(isMarked), ...["marks", "seen"].flatMap((id) => recordsOf(blockOf(id, page)))];
}

function recordsOfCsv(text, delimiter) {
  const [header, ...cells] = d3.dsvFormat(delimiter).parseRows(text).map((line) => line.map((cell) => cell.replace(/^'/, "")));
  const named = [columns.source, columns.target, columns.time, columns.amount, columns.currency];
  const places = [0, 1, 2, header.lastIndexOf("marked_at"), header.lastIndexOf("lap"), ...named.map((name) => header.indexOf(name, MARK_COLUMNS.length))];
  if (places[5] < 0 || places[6] < 0) throw new Error(`It lacks the column ${columns.source} or ${columns.target}`);
  const lines = cells.map((line) => places.map((place) => line[place] ?? "")).filter((line) => line.some(Boolean));
  for (const line of lines) {
    line[1] = line[1].trim().toLowerCase() || "open";
    if (!STATUSES.includes(line[1])) throw new Error(`It has the status ${line[1]}, which is none of ${STATUSES.join(", ")}`);
    if (!/^(-?inf.*|\d+-\d\d-\d\d.*|-?\d+(\.\d+)?)?$/.test(line[7]) || !/^(-?[\d.]+|NaN|-?Infinity)?$/.test(line[8])) {
      throw new Error("A spreadsheet has spelt its times or amounts in another way. Give it to hccc report --marks");
    }
  }
  return recordsOf(lines);
}

async function loadMarks(file) {
  let text;
  try {
    text = new TextDecoder("utf-8", { fatal: true }).decode(await file.arrayBuffer());
  } catch {
    throw new Error("It is not in UTF-8. Save it again as CSV UTF-8");
  }
  const [, delimiter] = /^"?item"?([,;\t])/.exec(text) ?? [];
  const records = delimiter ? recordsOfCsv(text, delimiter) : recordsOfPage(text);
  // Two files may each have a lead 1.
  for (const record of records) if (record.at === "") record.item += ` after ${marking.earlier.length}`;
  marking.hasEarlier = true;
  addEarlier(records);
  followMarks();
  return `Loaded ${counted(records.filter(isMarked).length, "mark")} from ${file.name}.`;
}

function startMarkFiles() {
  const offer = (save) => () => {
    save();
    marking.wasOffered = true;
    renewMarks();
  };
  byId("saving").hidden = !isLedger;
  byId("save-marks").onclick = offer(saveMarks);
  byId("save-page").onclick = offer(savePage);
  byId("load-marks").onclick = () => byId("marks-file").click();
  byId("marks-file").onchange = async ({ target }) => {
    const [file] = target.files;
    if (!file) return;
    byId("loaded").textContent = await loadMarks(file).catch((error) => `No marks were loaded from ${file.name}. ${error.message}.`);
    target.value = "";
  };
}
