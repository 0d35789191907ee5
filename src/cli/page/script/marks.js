// What the investigator says of a ring: a status and a note. The browser keeps them for this page's
// address, since it never tells whether a download was saved.

const NO_MARK = { status: "open", note: "", reopenedFor: null };
const STATUSES = ["open", "cleared", "escalated"];

const marking = {
  // Those of an earlier report, marked or not, and the marks that this page or this browser adds.
  earlier: [], own: [], hasEarlier: false,
  findEarlier: null, findMarks: null,
  subject: null, isKept: true, wasOffered: false,
};

const isMarked = ({ status, note, at }) => status !== "open" || note !== "" || at !== "";
const allMarks = () => [...marking.earlier.filter(isMarked), ...marking.own];
const blockOf = (id, page = document) => JSON.parse(page.getElementById(id).textContent);
const STORAGE_PREFIX = `hccc ${location.pathname} `;
const storageKey = ({ item, at }) => `${STORAGE_PREFIX}${item} ${at}`;

// Storage may be off, or full.
function withStorage(use) {
  try {
    use(localStorage);
  } catch {
    marking.isKept = false;
  }
}

function renewMarks() {
  marking.findMarks = recordFinder(allMarks());
  const unsaved = marking.own.filter((record) => record.isUnsaved).length;
  byId("unsaved").textContent = unsaved === 0 ? "" : [
    `${counted(unsaved, "mark")} ${unsaved === 1 ? "is" : "are"} not yet saved in this file.`,
    marking.wasOffered && "A download was started.",
    !marking.isKept && "This browser does not keep marks.",
  ].filter(Boolean).join(" ");
}

function markOf(ring) {
  const subject = subjectOf(ring);
  const record = marking.findMarks(subject).at(-1);
  if (subject.verdict && !(record?.at > subject.decidedAt)) return { ...NO_MARK, ...subject.verdict };
  if (!record) return NO_MARK;
  const reopenedFor = record.status === "cleared" ? causeToReopen(subject, record) : null;
  return { status: reopenedFor ? "open" : record.status, note: record.note, reopenedFor, record };
}

// "new" or "grown" since the earlier report, or null.
function newsOf(lead) {
  if (!marking.hasEarlier) return null;
  const records = marking.findEarlier(wholeOf(lead));
  if (records.length === 0) return "new";
  return wholeOf(lead).rows.some((row) => !records.some((record) => rowKeysOf(record).has(rowKeyOf(row)))) ? "grown" : null;
}

function badgesOf(ring) {
  if (!isLedger) return [];
  const { status, note, reopenedFor } = markOf(ring);
  return [status !== "open" ? status : reopenedFor ? "reopened" : note && "noted", ring.kind === "lead" && newsOf(ring)].filter(Boolean);
}

function historyText(ring, { reopenedFor }) {
  const subject = subjectOf(ring);
  const news = ring.kind === "lead" && newsOf(ring);
  return [
    ring.kind !== "lead" && subject.kind === "lead" && `This is ${leadWord} ${subject.rank}, and has its mark.`,
    news && (news === "new" ? "New since the earlier report." : "It has grown since the earlier report."),
    reopenedFor && `It was cleared, and is open again for ${reopenedFor}.`,
  ].filter(Boolean).join(" ");
}

function showMark(ring) {
  marking.subject = ring;
  byId("mark").hidden = !isLedger || !ring;
  if (byId("mark").hidden) return;
  const mark = markOf(ring);
  byId("mark").elements.status.value = mark.status;
  byId("note").value = mark.note;
  byId("history").textContent = historyText(ring, mark);
  byId("mark-text").textContent = `Marked as ${mark.status}.${mark.note ? ` ${mark.note}` : ""}`;
}

function setMark(ring, status, note) {
  const subject = subjectOf(ring);
  const older = marking.findMarks(subject);
  const isReplaced = (record) => older.includes(record) && isPartOf(record, subject);
  // Later than the mark that it follows, even if that was made by a clock that is ahead.
  const at = new Date(Math.max(Date.now(), (Date.parse(older.at(-1)?.at) || 0) + 1)).toISOString();
  const item = subject.kind === "lead" ? titleOf(subject) : `Ring of ${subject.hops[0].source.id}`;
  const record = { item, status, note, at, laps: subject.laps ?? [{ rows: rowsOf(subject) }], rows: rowsOf(subject), isUnsaved: true };
  withStorage((storage) => {
    storage.setItem(storageKey(record), JSON.stringify(linesOf(record)));
    for (const old of marking.own.filter(isReplaced)) storage.removeItem(storageKey(old));
  });
  marking.own = [...marking.own.filter((old) => !isReplaced(old)), record];
  marking.wasOffered = false;
  renewMarks();
}

function addEarlier(records) {
  marking.earlier = [...marking.earlier, ...records];
  marking.findEarlier = recordFinder(marking.earlier);
  renewMarks();
}

// Another ledger's report may have had this address, and its marks must not get into this one.
function marksInStorage() {
  const inFile = new Set(allMarks().map(storageKey));
  const kept = [];
  withStorage((storage) => {
    const keys = Object.keys(storage).filter((key) => key.startsWith(STORAGE_PREFIX) && !inFile.has(key));
    kept.push(...keys.flatMap((key) => recordsOf(JSON.parse(storage.getItem(key)))));
  });
  return kept.filter((record) => record.rows.every((row) => !row.source.isStranger) || heirOf(record))
    .map((record) => Object.assign(record, { isUnsaved: true }));
}

function startMarks() {
  const earlier = blockOf("earlier");
  Object.assign(marking, { earlier: recordsOf(earlier ?? []), hasEarlier: earlier !== null });
  marking.own = recordsOf(blockOf("marks"));
  if (isLedger) marking.own.push(...marksInStorage());
  addEarlier([]);
  byId("mark").onsubmit = (event) => event.preventDefault();
  byId("mark").oninput = () => {
    setMark(marking.subject, byId("mark").elements.status.value, byId("note").value);
    followMarks();
  };
  window.onbeforeunload = (event) => {
    if (!marking.isKept && marking.own.some((record) => record.isUnsaved)) event.preventDefault();
  };
}
