// What was read, by which rule, and the totals of what was found.

const UNIT_SECONDS = {
  nanoseconds: 1e-9, microseconds: 1e-6, milliseconds: 1e-3, seconds: 1, minutes: 60, hours: 3600, days: 86400,
};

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
  const words = { "=": "is", "!=": values.length > 1 ? "is neither" : "is not" }[sign] ?? sign;
  return `${column} ${words} ${values.map((value) => value ?? "empty").join(sign === "=" ? " or " : " nor ")}`;
}

function ruleText() {
  const { k, minLength } = settings;
  const lengths = k === null ? `${minLength} or more` : k === minLength ? k : `${minLength} to ${k}`;
  const order = settings.anyOrder ? "any" : settings.strict ? "strict time" : "time";
  return [
    `Rings of ${lengths} hop${k === 1 ? "" : "s"}`,
    columns.time && `in ${order} order`,
    settings.window && `within ${windowText()}`,
    settings.tolerance.length > 0 && toleranceText(),
    columns.per && `one ${columns.per} at a time`,
    settings.where.length > 0 && `among the rows where ${settings.where.map(conditionText).join(" and ")}`,
  ].filter(Boolean).join(", ");
}

function columnsText() {
  const roles = ["time", "amount", "per", "key"].filter((role) => columns[role] !== null).map((role) => (
    `${role}: ${columns[role]}${role === "time" && read.timeMeaning ? ` (${read.timeMeaning})` : ""}`));
  return [`${columns.source} → ${columns.target}`, ...roles].join("  ·  ");
}

function omissionsText() {
  const missing = totals.rowCount - data.rows.length;
  return [
    read.skipped > 0 && `${counted(read.skipped, "row")} that lack${read.skipped === 1 ? "s" : ""} a value.`,
    missing > 0 && `${counted(missing, "ring row")}, for room: lower ranks keep only their ` +
      `${columns.amount ? "largest" : "first"} rows. The totals count them all, and hccc rows lists them.`,
    !data.ringsAreExact && `The count of rings stopped at ${figure(totals.rings)}.`,
    data.profile.length === 0 && (columns.time || columns.amount) && "The test against chance.",
  ].filter(Boolean).join(" ");
}

function coverNote() {
  const { cost, bound, optimal } = data.cover;
  const price = settings.costs ? `cost ${figure(cost)}, ` : "";
  if (optimal || cost === 0) return `${price}proven ${settings.costs ? "cheapest" : "smallest"}`;
  return `${price}at least ${figure(bound)} needed`;
}

function showFacts() {
  const source = read.query ?? read.sources.join(", ");
  const cover = [settings.algorithm !== "auto" && `Algorithm ${settings.algorithm}`,
                 settings.costs && `Costs from ${settings.costs}`];
  const facts = {
    Source: `${source}  ·  ${counted(read.rows + read.skipped, "row")}, ${counted(read.accounts, "account")}`,
    Columns: columnsText(),
    Period: periodText(read),
    Rule: ruleText(),
    Cover: cover.filter(Boolean).join("  ·  "),
    "Left out": omissionsText(),
  };
  for (const [name, text] of Object.entries(facts).filter(([, value]) => value)) {
    element(byId("facts"), "dt", name);
    element(byId("facts"), "dd", text);
  }
}

function showFigures() {
  const add = (name, value, note, hint) => {
    const card = element(byId("figures"), "div");
    card.title = hint;
    element(card, "dt", name);
    const body = element(card, "dd");
    element(body, "b", value);
    element(body, "small", note);
  };
  const shareOf = (part, whole) => {
    const share = Number(((100 * part) / (whole || 1)).toPrecision(part * 10 < whole ? 2 : 3));
    return `${part < whole ? Math.min(share, 99.9) : share}% of all`;
  };
  add("Rings", (data.ringsAreExact ? "" : "over ") + figure(totals.rings), `in ${counted(groups.length, "group")}`,
      "A ring counts once, however often it turns. Accounts that ring rows connect are a group.");
  add("Rows on rings", figure(totals.rowCount), shareOf(totals.rowCount, read.rows),
      "Every row that is a hop of a ring.");
  if (columns.amount) {
    add("Money on rings", briefAmount(totals.amount ?? "0"), exactAmount(totals.amount),
        `The sum of ${columns.amount} over the rows on rings${columns.per ? `, whatever their ${columns.per}` : ""}.`);
  }
  add("Accounts on rings", figure(accounts.length), shareOf(accounts.length, read.accounts),
      "Each of them can be searched below.");
  add("In the cover", figure(data.cover.size), coverNote(), "Every ring passes through one of these accounts.");
}

function showOverview() {
  const name = read.sources.length > 1 ? counted(read.sources.length, "file") : read.sources[0] ?? "a query";
  document.title = byId("title").textContent = `Rings in ${name}`;
  showFacts();
  showFigures();
}
