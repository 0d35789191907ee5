// What the reader can step through: the laps of a lead, and the rings of a group or an account.

const groupOf = (item) => (item.kind === "group" ? item : item.group ?? null);
const leadsThrough = (account) => view.leads.filter((lead) => passesThrough(lead, account));
const isWhollyShown = (ring) => ring.hops.every(showsRow);

function ringsInGroup(group) {
  if (!group.whole) return ringsOfGroup(group);
  return (group.rings ??= settings.rowsDecide ? ringsOfGroup(group.whole).filter(isWhollyShown)
    : heaviestCycles(linksOfGroup(group).links, LONGEST_LIST, newBudget()).map(ringOfCycle));
}

// For an account that no listed ring has.
function spareRings(account) {
  if (settings.rowsDecide) {
    const ring = data.spareRings.find(([, places]) => places.some((place) => rows[place].source === wholeOf(account)));
    return ring ? [ringOf(ring)].filter(isWhollyShown) : [];
  }
  const network = linksOfGroup(account.group);
  const links = [...network.out.get(wholeOf(account))?.values() ?? []];
  const budget = newBudget();
  return links.sort((a, b) => b.size - a.size).slice(0, 20)
    .map((link) => budget.steps > 0 && shortestCycle(link, network, budget)).filter(Boolean).map(ringOfCycle);
}

function stepsOf(item) {
  if (item.kind === "lead") return item.laps.length > 1 ? item.laps : [];
  const rings = groupOf(item) ? ringsInGroup(groupOf(item)) : [];
  if (item.kind !== "account" || !item.group) return rings;
  item.steps ??= rings.filter((ring) => passesThrough(ring, item));
  if (item.steps.length === 0) item.steps = spareRings(item);
  return item.steps;
}

// A shortest cycle that no other cut breaks, if the view has one.
function cycleOfCut({ row }) {
  const network = linksOfGroup(accountInView(row.source).group);
  const link = network.out.get(row.source).get(row.target);
  return ringOfCycle(shortestCycle(link, network, undefined, (step) => !isCut(step)) ?? shortestCycle(link, network) ?? [link]);
}

const roundText = (money) => money.length > 0 && `${moneyText(money, readableAmount)} went all the way round`;

// How many there are, in words that claim no more than the page knows.
function stepCountText(item) {
  const { length } = stepsOf(item);
  const group = groupOf(item);
  const isAll = !group || (!group.whole && data.ringsAreExact && ringsOfGroup(group).length >= group.ringCount);
  return isAll ? figure(length) : `${figure(length)} listed`;
}

// `number` counts from 1, and is 0 for all steps together.
function showSteps(item, number) {
  const steps = stepsOf(item);
  byId("steps").hidden = steps.length === 0;
  const noun = item.kind === "lead" ? "lap" : words.ring;
  const step = steps[number - 1];
  byId("all-rings").textContent = `All ${noun}s`;
  byId("all-rings").hidden = !step;
  if (!step) {
    byId("step").textContent = `All together. Step through ${stepCountText(item)} ${steps.length === 1 ? noun : plural(noun)}`;
    return;
  }
  const place = `${capitalised(noun)} ${figure(number)} of ${stepCountText(item)}`;
  byId("step").textContent = dotted(step.hops ? [place, counted(step.hops.length, "hop"), roundText(roundMoneyOf(step))]
    : [place, counted(step.rows.length, "row"), periodText(totalsOf(inTimeOrder(step.rows))), roundText(step.money)]);
}

// The way leads round through all of them together.
function step(direction) {
  const count = stepsOf(choice.item).length + 1;
  choose(choice.item, true, (choice.number + direction + count) % count);
}

function startSteps() {
  byId("previous").onclick = () => step(-1);
  byId("next").onclick = () => step(1);
  byId("all-rings").onclick = () => {
    choose(choice.item, true);
    byId("next").focus();
  };
}
