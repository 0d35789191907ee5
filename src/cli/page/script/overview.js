// What was read and passed over, and by which rule.

// A bare number counts in the time column's unit, which for dates is a day.
function windowText() {
  const length = Number(settings.window);
  if (Number.isNaN(length)) return settings.window;
  if (read.timeUnit in UNIT_SECONDS) return spanText(length * UNIT_SECONDS[read.timeUnit]);
  return !read.timeUnit && isDate(read.first) ? counted(length, "day") : `a span of ${settings.window}`;
}

function toleranceText() {
  const [fall, rise = fall] = settings.tolerance.map(Number);
  if (fall === 0 && rise === 0) return `with the same ${columns.amount} at every hop`;
  if (fall === rise) return `with ${columns.amount} changing by at most ${percent(fall)} a hop`;
  const limit = (verb, share) => (share === 0 ? `never ${verb}` : `${verb} by at most ${percent(share)} a hop`);
  return `with ${columns.amount} ${limit("falling", fall)} and ${limit("rising", rise)}`;
}

function conditionText([column, sign, values]) {
  const verb = { "=": "is", "!=": values.length > 1 ? "is neither" : "is not" }[sign] ?? sign;
  return `${column} ${verb} ${values.map((value) => value ?? "empty").join(sign === "=" ? " or " : " nor ")}`;
}

function lengthsText({ k, minLength }) {
  const lengths = k === null ? `${minLength} or more` : k === minLength ? k : `${minLength} to ${k}`;
  return `${capitalised(words.ring)}s of ${k === null && minLength === 1 ? "any length" : `${lengths} hop${k === 1 ? "" : "s"}`}`;
}

function ruleText() {
  const order = settings.anyOrder ? "any" : settings.strict ? "strict time" : "time";
  return [
    lengthsText(settings.lengths),
    settings.isTimed && `in ${order} order`,
    settings.window && `within ${windowText()}`,
    settings.tolerance.length > 0 && toleranceText(),
    columns.per && `one ${columns.per} at a time`,
    settings.where.length > 0 && `among the rows where ${settings.where.map(conditionText).join(" and ")}`,
  ].filter(Boolean).join(", ");
}

function columnsText() {
  const roles = ["time", "amount", "currency", "per", "key"].filter((role) => columns[role] !== null).map((role) => (
    `${role}: ${columns[role]}${role === "time" && read.timeMeaning ? ` (${read.timeMeaning})` : ""}`));
  return dotted([`${columns.source} → ${columns.target}`, ...roles]);
}

function omissionsText() {
  return [
    read.skipped > 0 && `${counted(read.skipped, "row")} that lack${read.skipped === 1 ? "s" : ""} a value.`,
    rowsLeftOut > 0 && `${counted(rowsLeftOut, `${words.ring} ${words.row}`)}, for room: lower ranks keep only their ` +
      `${columns.amount ? "largest" : "first"} rows. The totals count them all, and hccc rows lists them.`,
    accountsLeftOut > 0 && `${counted(accountsLeftOut, words.account)} of low rank, for room. hccc vertices lists all.`,
    cuts.length < data.cutCount && `${counted(data.cutCount - cuts.length, "edge")} to cut, for room. hccc edge-cover lists all.`,
    !data.ringsAreExact && `The count of ${words.ring}s stopped at ${figure(totals.ringCount)}.`,
    data.hasMoreLeads && `The leads after the first ${figure(leads.length)}.`,
    !data.largestAreExact && "Some of the largest rings, since there are too many to look at.",
    tracked?.count > leads.length && `${counted(tracked.count - leads.length, "case")}, for room. The view hccc_cases lists all.`,
    isLedger && !settings.leads && !tracked && "The leads and the test against chance.",
  ].filter(Boolean).join(" ");
}

function showFacts() {
  const source = tracked ? trackedText() : read.query ?? read.sources.join(", ");
  const cover = [settings.algorithm !== "auto" && `Algorithm ${settings.algorithm}`,
                 settings.costs && `Costs from ${settings.costs}`];
  const facts = {
    Source: `${source}  ·  ${counted(read.rows + read.skipped, "row")}, ${counted(read.accounts, words.account)}`,
    Columns: columnsText(),
    Period: periodText(read),
    Leads: settings.leads && `${lengthsText(settings.leads)}, ranked by how badly chance explains them`,
    [opensOnLeads ? "Other lists" : "Rule"]: ruleText(),
    Cover: dotted(cover),
    "Left out": omissionsText(),
  };
  for (const [name, text] of Object.entries(facts).filter(([, value]) => value)) {
    element(byId("facts"), "dt", name);
    element(byId("facts"), "dd", text);
  }
}

function showNotices() {
  byId("notices").hidden = data.notices.length === 0;
  for (const [place, message, hint] of data.notices) {
    const line = element(byId("notice-list"), "li");
    element(line, "span", `${place ? `${place}: ${message}` : capitalised(message)}. `);
    if (hint) element(line, "small", hint);
  }
}

// It must not read as an all-clear for what was passed over.
function showNothingFound() {
  const [title, text] = byId("nothing").children;
  if (tracked) {
    title.textContent = "No cases";
    text.textContent = "No run has found a lead beyond chance. The views hccc_runs and hccc_run_notes say what each run read.";
    return;
  }
  title.textContent = read.rows === 0 ? "No rows were read" : `No ${words.ring}s in the rows that were read`;
  text.textContent = (read.rows === 0 ? "So nothing can be said about cycles."
    : `No cycle among ${counted(read.rows, "row")} fits the rule above.`) + " The notices say what was read and what was passed over.";
}

function showOverview() {
  const name = read.sources.length > 1 ? counted(read.sources.length, "file") : read.sources[0] ?? "a query";
  document.title = byId("title").textContent = tracked ? `Cases of ${tracked.name}` : `${capitalised(words.ring)}s in ${name}`;
  showFacts();
  showNotices();
  showNothingFound();
  byId("caution").hidden = !isLedger;
  byId("made").textContent = `Made by hccc ${data.made.version} on ${data.made.time.slice(0, 16).replace("T", " at ")} UTC, with:`;
  byId("command").textContent = data.made.command;
}
