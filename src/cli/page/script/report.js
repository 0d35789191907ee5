// Starts the page, and keeps its address at the chosen item, so that a link can lead there.

const ITEMS_OF_KIND = { lead: leads, money: largestRings, cut: cuts, group: groups };

// An account goes by its id, which means the same in another report.
function linkTo(item, ringNumber = 0) {
  const name = item.kind === "account" ? encodeURIComponent(item.id) : item.rank;
  return `#${item.kind}=${name}${ringNumber > 0 ? `&ring=${ringNumber}` : ""}`;
}

function show(item, ringNumber = 0) {
  byId("detail").hidden = item === null;
  byId("none-in-view").hidden = item !== null;
  if (item === null) return showItems();
  Object.assign(choice, { item, ringNumber });
  showDetail();
  markItem(item);
}

// A passing choice leaves no entry in the browser's history.
function choose(item, isPassing = false, ringNumber = 0) {
  show(item, ringNumber);
  if (item) history[isPassing ? "replaceState" : "pushState"](null, "", linkTo(item, ringNumber));
}

function followLink() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const kind = Object.keys(ITEMS_OF_KIND).find((name) => asked.has(name));
  const item = kind ? ITEMS_OF_KIND[kind].find(({ rank }) => rank === Number(asked.get(kind)))
    : accounts.find(({ id }) => id === asked.get("account"));
  const ringNumber = Number(asked.get("ring"));
  byId("lost").hidden = Boolean(item) || location.hash.length <= 1;
  if (item) return show(item, ringsOf(item)[ringNumber - 1] ? ringNumber : 0);
  // Whoever gave a rule wants its rings first.
  const first = LISTS.find((list) => !(isLedger && settings.hasRule) || list.items === groups) ?? LISTS[0];
  listItems(first);
  show(listedItems()[0] ?? null);
}

showOverview();
byId("profile").hidden = profileSteps.length === 0;
byId(LISTS.length > 0 ? "main" : "nothing").hidden = false;
if (LISTS.length > 0) {
  startTable(choose);
  startRanking(choose);
  startDetail();
  startMarks(() => {
    showItems();
    showLargest();
  });
  startFilters(() => {
    showLargest();
    openList(ranking.list);
  });
  showLargest();
  followLink();
  window.onhashchange = followLink;
}
if (profileSteps.length > 0) drawProfile();

// Phones change the height as their bars come and go, which should not undo a zoom.
let drawnWidth = innerWidth;
window.onresize = () => {
  if (innerWidth === drawnWidth) return;
  drawnWidth = innerWidth;
  if (profileSteps.length > 0) drawProfile();
  if (!choice.item) return;
  drawPictures();
  showItems();
};
