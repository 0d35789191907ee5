// Finds accounts by a part of their ids, and says what it means when there is none.

// Letters that no normal form takes apart.
const PLAIN_LETTERS = { ø: "o", ł: "l", đ: "d", ð: "d", æ: "ae", œ: "oe", þ: "th", ς: "σ" };

// Without case, accents and spaces.
function folded(text) {
  if (/^[!-~]*$/.test(text)) return text.toLowerCase();
  return text.normalize("NFKD").toUpperCase().toLowerCase().replace(/[\p{M}\p{Cf}\s]/gu, "")
    .replace(/[øłđðæœþς]/g, (letter) => PLAIN_LETTERS[letter]);
}

// A label counts too, since those get copied. Whole ids come first.
function matchesOf(typed) {
  const sought = folded(typed);
  const matches = accounts.filter((account) => (account.folded ??= folded(account.id)).includes(sought) || account.label === typed);
  const closeness = (account) => (account.id === typed) + (account.folded === sought || account.label === typed);
  return { matches: matches.sort((a, b) => closeness(b) - closeness(a)), hasWholeId: matches.some(closeness) };
}

// The page holds no id but those on its rings and leads.
function absenceText(typed) {
  const places = leads.length > 0 ? "ring or lead" : words.ring;
  const lacking = [
    accountsLeftOut > 0 && `${counted(accountsLeftOut, words.account)} on ${words.ring}s`,
    data.hasMoreLeads && `the leads after the first ${figure(leads.length)}`,
  ].filter(Boolean);
  if (lacking.length > 0) return `This page cannot tell whether “${typed}” is on a ${places}: ${lacking.join(" and ")} did not fit in it.`;
  return `“${typed}” is on no ${places}. The page holds no other ${plural(words.account)}, so it cannot tell whether the input has that one.`;
}

function search() {
  const typed = byId("search").value.trim();
  if (folded(typed) === "") return openList(LISTS.at(-1));
  const { matches, hasWholeId } = matchesOf(typed);
  const shown = matches.map(accountInView).filter(Boolean);
  const note = [
    `${figure(matches.length)} of ${figure(accounts.length)} match`,
    matches.length > 0 && !hasWholeId && " in part",
    shown.length < matches.length && `, and ${figure(shown.length)} of those in view`,
    accountsLeftOut > 0 && `. Another ${figure(accountsLeftOut)} did not fit in the page`,
  ];
  listItems(LISTS.at(-1), shown, note.filter(Boolean).join(""));
  if (matches.length === 0) return showNone(absenceText(typed));
  choose(hasWholeId ? matches[0] : shown[0] ?? matches[0], true);
  bringIntoView("beside");
}

function startSearch() {
  byId("search").placeholder = byId("search").ariaLabel = `Search ${accountsLeftOut > 0 ? "the top" : "all"} ${plural(words.account)} on ${words.ring}s`;
  byId("search").oninput = search;
  byId("search").onkeydown = (event) => {
    if (event.key === "Enter") bringIntoView("whole");
  };
}
