// Links to items. They name accounts and never ranks, so they mean the same in another report.

const idsText = (someAccounts) => someAccounts.map((account) => encodeURIComponent(account.id)).join(",");
const cycleText = (ring) => idsText(ring.hops.map((hop) => hop.source));

const NAMES = {
  lead: (lead) => `lead=${cycleText(lead)}`,
  money: (ring) => `ring=${cycleText(ring)}`,
  group: (group) => `group=${idsText(group.accounts.slice(0, 1))}`,
  account: (account) => `account=${idsText([account])}`,
  cut: ({ row }) => `cut=${idsText([row.source, row.target])}`,
};

function linkTo(item, number = 0) {
  const step = number > 0 && stepsOf(item)[number - 1];
  return `#${NAMES[item.kind](item)}${!step ? "" : step.hops ? `&through=${cycleText(step)}` : `&lap=${step.rows[0].lap}`}`;
}

// A ring that no list has, if the view has rows for it.
function unlistedRing({ hops }) {
  const group = hops[0].source.group && accountInView(hops[0].source)?.group;
  if (!group) return undefined;
  if (settings.rowsDecide) return ringsInGroup(group).find((ring) => isSameCycle(ring, { hops }));
  const cycle = hops.map(({ source, target }) => linksOfGroup(group).out.get(source)?.get(target));
  return cycle.every(Boolean) ? ringOfCycle(cycle) : undefined;
}

function isSameCycle(ring, other) {
  return ring.hops.length === other.hops.length && hasCycleOf({ rows: ring.hops }, other);
}

// The item of the view that a link names, and the number of its step. Null if there is none.
function itemAt(link) {
  const asked = new Map(link.slice(1).split("&").map((part) => part.split("=")));
  const accountsAt = (name) => {
    try {
      const found = asked.get(name)?.split(",").map((id) => accountCalled(decodeURIComponent(id)));
      return found?.every(Boolean) ? found : undefined;
    } catch {
      return undefined;
    }
  };
  const cycleAt = (name) => accountsAt(name) && { hops: accountsAt(name).map((source, i, all) => ({ source, target: all[(i + 1) % all.length] })) };
  const leadWith = (cycle) => view.leads.find((lead) => hasCycleOf(wholeOf(lead), cycle));
  const ringWith = (cycle) => view.money.find((ring) => isSameCycle(ring, cycle)) ?? (unlistedRing(cycle) && { ...unlistedRing(cycle), kind: "money" });
  const finders = {
    lead: () => leadWith(cycleAt("lead")) ?? ringWith(cycleAt("lead")),
    ring: () => ringWith(cycleAt("ring")) ?? leadWith(cycleAt("ring")),
    group: ([account]) => view.groups.find((group) => wholeOf(group) === account.group),
    account: ([account]) => accountInView(account),
    cut: ([source, target]) => view.cuts.find(({ row }) => row.source === source && row.target === target),
  };
  const kind = Object.keys(finders).find(accountsAt);
  const item = kind && finders[kind](accountsAt(kind));
  if (!item) return null;
  const cycle = cycleAt("through");
  const isAsked = (step) => (step.hops ? cycle && isSameCycle(step, cycle) : String(step.rows[0].lap) === asked.get("lap"));
  const number = asked.size > 1 ? stepsOf(item).findIndex(isAsked) + 1 : 0;
  if (!asked.has("through") || number > 0) return { item, number };
  const ring = cycle && ringWith(cycle);
  return ring ? { item: ring, number: 0 } : null;
}
