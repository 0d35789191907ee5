// Where the report is of tracked leads, each lead is a case. It goes by its number, and its verdict
// is its mark until a later one is made in the page.

const { tracked } = data;
const leadWord = tracked ? "case" : "lead";
// Of those that the totals and the cover are about.
const strongWords = tracked ? "not cleared" : "beyond chance";

tracked?.cases.forEach(([id, status, note, decidedBy, decidedAt, changedRows, currency], i) => {
  Object.assign(leads[i], { rank: id, verdict: { status, note: note ?? "" }, decidedBy, decidedAt: decidedAt ?? "", changedRows });
  for (const money of leads[i].money) money.currency = read.currencies.length > 0 ? currency || money.currency : "";
});

const trackedText = () => `The cases of ${tracked.name} after run ${figure(tracked.run)}. Marks made here do not reach the database`;

const caseFacts = ({ decidedBy, decidedAt, changedRows }) => [
  decidedBy && `Last decided by ${decidedBy} on ${decidedAt.slice(0, 16).replace("T", " at ")} UTC`,
  changedRows > 0 && `${counted(changedRows, "row")} changed or gone since`,
];
