// Starts the page, and keeps its address at the chosen item, so that a link can lead there.

function showNone(text) {
  choice.item = ranking.chosen = null;
  byId("detail").hidden = true;
  Object.assign(byId("none-in-view"), { hidden: false, textContent: text });
  showItems();
}

function show(item, number = 0, isInView = true) {
  const shown = item.kind === "account" ? accountInView(item) : isInView && item;
  byId("detail").hidden = false;
  byId("none-in-view").hidden = true;
  Object.assign(choice, { item: shown || item, number, isInView: Boolean(shown), link: null });
  showDetail();
  markItem(choice.item);
}

// A passing choice leaves no entry in the browser's history.
function choose(item, isPassing = false, number = 0) {
  show(item, number);
  history[isPassing ? "replaceState" : "pushState"](null, "", linkTo(item, number));
}

// Scrolls to the chosen item: to all of it that fits, to its line and its heading, or only where it
// stands beside the list.
function bringIntoView(part) {
  const heading = byId(choice.item ? "subject" : "none-in-view");
  const box = (node) => node.getBoundingClientRect();
  const isBelow = box(heading).top >= box(byId("ranking")).bottom;
  if (isBelow && part === "beside") return;
  if (isBelow && part === "whole") return byId(choice.item ? "detail" : "none-in-view").scrollIntoView();
  const isSeen = (node, room) => !node || (box(node).top >= 0 && box(node).bottom + room <= innerHeight);
  if (isSeen(heading, isBelow ? 0 : 120) && isSeen(document.querySelector("#items [aria-selected=true]"), 0)) return;
  byId(isBelow ? "list" : "main").scrollIntoView();
}

function pick(item) {
  choose(item);
  bringIntoView("whole");
}

function followLink() {
  if (location.hash.length <= 1) {
    listItems(LISTS.find((list) => !(isLedger && settings.hasRule) || list.id === "groups") ?? LISTS[0]);
    return listedItems().length > 0 ? show(listedItems()[0]) : showNone(emptyListText());
  }
  if (isNarrowed() && !itemAt(location.hash)) clearFilters();
  const found = itemAt(location.hash);
  if (!ranking.list) listItems(LISTS[0]);
  if (found) {
    show(found.item, found.number);
  } else {
    showNone("This page has nothing by the name in the link.");
  }
  bringIntoView("whole");
}

// The choice stays, in view or not.
function followFilters() {
  const { item, number } = choice;
  const link = item && (choice.isInView ? linkTo(item, number) : choice.link ?? linkTo(item));
  view = isNarrowed() ? narrowedView() : everything;
  showFigures();
  showLargest();
  if (!item) return byId("search").value ? search() : openList(ranking.list);
  byId("search").value = "";
  listItems(ranking.list);
  const found = itemAt(link);
  // Under --per, two leads can have one cycle.
  const same = item.kind === "lead" ? view.leads.find((lead) => wholeOf(lead) === wholeOf(item)) : found?.item;
  show(same ?? item, same && same === found?.item ? found.number : 0, Boolean(same));
  choice.link = same ? null : link;
}

function followMarks() {
  showFigures();
  showItems();
  showLargest();
  showMark(marking.subject);
}

showOverview();
byId("profile").hidden = profileSteps.length === 0;
byId(LISTS.length > 0 ? "main" : "nothing").hidden = false;
if (LISTS.length > 0) {
  startTable();
  startRanking();
  startSearch();
  startDetail();
  startSteps();
  startMarkFiles();
  startMarks();
  startFilters();
  showLargest();
}
showFigures();
if (profileSteps.length > 0) drawProfile();
if (LISTS.length > 0) {
  followLink();
  window.onhashchange = followLink;
}

// Phones change the height as their bars come and go, which should not undo a zoom.
let drawnWidth = innerWidth;
window.onresize = () => {
  if (LISTS.length > 0) showItems();
  if (innerWidth === drawnWidth) return;
  drawnWidth = innerWidth;
  if (profileSteps.length > 0) drawProfile();
  if (choice.item && choice.isInView) drawPictures();
};
