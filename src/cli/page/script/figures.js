// The tiles of totals. They describe the list that the page opens on, and only the rows in view.

function addTile(name, value, note, hint) {
  const card = element(byId("figures"), "div");
  card.title = hint;
  element(card, "dt", name);
  const body = element(card, "dd");
  element(body, "b", value);
  element(body, "small", note);
}

function addMoneyTile(name, money, hint) {
  if (money.length > 1) return addTile(name, counted(money.length, "unit"), moneyText(money), hint);
  const exact = moneyText(money, exactAmount);
  addTile(name, moneyText(money) || "–", sizeOfMoney(money) < 1e13 ? exact : "", `${exact || "Nothing"}: ${hint}`);
}

function shareOf(part, whole) {
  if (isNarrowed()) return view.hasStrays ? "in view, on rings of the whole" : "in view";
  const share = Number(((100 * part) / (whole || 1)).toPrecision(part * 10 < whole ? 2 : 3));
  return `${part < whole ? Math.min(share, 99.9) : share}% of all`;
}

function coverNote() {
  const { cost, bound, optimal } = data.cover;
  const price = settings.costs ? `cost ${figure(cost)}, ` : "";
  if (optimal || cost === 0) return `${price}proven ${settings.costs ? "cheapest" : "smallest"}`;
  return `${price}at least ${figure(bound)} needed`;
}

const isBeyondChance = (lead) => (tracked ? lead.verdict.status !== "cleared" : lead.byChance === 0);

function addChanceTile() {
  if (tracked) return addTile("Open cases", figure(tracked.openCount), `of ${figure(tracked.count)}`, "Those that wait for a verdict in the database.");
  addTile("Leads beyond chance", figure(view.leads.filter(isBeyondChance).length), `of ${figure(view.leads.length)} ${isNarrowed() ? "in view" : "listed"}`,
          "With the times and amounts shuffled, fewer than one ledger in 200 would have a lead as strong.");
}

// Of those beyond chance, or of all if the ledger has none. The command's cover is of the same.
function addLeadTiles() {
  const hasStrong = leads.some(isBeyondChance);
  const some = view.leads.filter((lead) => !hasStrong || isBeyondChance(lead));
  const theirRows = some.flatMap((lead) => lead.rows);
  const senders = [...new Set(theirRows.map((row) => row.source))];
  const whose = hasStrong ? (tracked ? `on cases ${strongWords}` : "on those leads") : `on ${counted(some.length, leadWord)}`;
  addChanceTile();
  if (columns.amount) addMoneyTile("Money that went round", moneyTotal(some.map(roundMoneyOf)), `what came back to its start ${whose}.`);
  addTile("Rows", figure(some.reduce((sum, lead) => sum + lead.rowCount, 0)), whose, "Of all their laps and branches.");
  addTile("Accounts", figure(senders.length), whose, "Each of them can be searched below.");
  addTile("In the cover", figure(senders.filter((account) => account.inCover).length), whose, "Every lap of those leads passes through one of these accounts.");
}

function addRingTiles() {
  const { account, row, ring } = words;
  const { rowCount, accountCount } = view.totals;
  if (settings.leads) addChanceTile();
  if (!isNarrowed()) {
    addTile(`${capitalised(ring)}s`, (data.ringsAreExact ? "" : "over ") + figure(totals.ringCount), `in ${counted(data.groupCount, "group")}`,
            `A ${ring} counts once, however often it turns. ${capitalised(ring)}s that touch each other are a group.`);
  }
  addTile(`${capitalised(row)}s on ${ring}s`, figure(rowCount), shareOf(rowCount, read.rows), `Every ${row} that is a hop of a ${ring}.`);
  if (columns.amount) {
    addMoneyTile("Money on rings", (view.moved ??= movedMoneyOf(view.totals)),
                 `the sum of ${columns.amount} over the rows on rings${columns.per ? `, whatever their ${columns.per}` : ""}.`);
  }
  addTile(`${capitalised(plural(account))} on ${ring}s`, figure(accountCount), shareOf(accountCount, read.accounts),
          `${accountsLeftOut > 0 ? "The best ranked" : "Each of them"} can be searched below.`);
  addTile("In the cover", figure(isNarrowed() ? view.cover.length : data.cover.size), isNarrowed() ? "in view" : coverNote(),
          `Every ${ring} passes through one of these ${plural(account)}.`);
  if (data.cutCount === null) return;
  addTile("Edges to cut", figure(isNarrowed() ? view.cuts.length : data.cutCount), isNarrowed() ? "in view" : "to break every cycle",
          "Without them, no cycle is left.");
}

function showNews() {
  const count = (badge) => view.leads.filter((lead) => badgesOf(lead).includes(badge)).length;
  const reopened = count("reopened");
  byId("news").textContent = !marking.hasEarlier ? "" : `Leads since the earlier report: ${figure(count("new"))} new, ` +
    `${figure(count("grown"))} grown, ${figure(count("cleared"))} cleared${reopened > 0 ? `, ${figure(reopened)} reopened` : ""}.`;
}

function showFigures() {
  byId("figures").replaceChildren();
  (opensOnLeads ? addLeadTiles : addRingTiles)();
  if (leads.length > 0) showNews();
}
