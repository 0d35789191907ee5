// Draws rows along their time. A few are arrows between the lanes of their accounts, which shows
// the money going round. Many are summed up in bars.

const MOST_LANES = 20;
const MOST_ARROWS = 120;
const TIMELINE_HEIGHT = 380;
const AXIS_TOP = TIMELINE_HEIGHT - 24;

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => power * factor >= least);
}

function multiplesBetween(low, high, step) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.min(50, Math.floor(high / step) - first + 1) }, (_, i) => (first + i) * step);
}

// In milliseconds, from a second to two weeks.
const CLOCK_STEPS = [1, 5, 15, 60, 300, 900, 1800, 3600, 10800, 21600, 43200, 86400, 172800, 604800, 1209600]
  .map((seconds) => seconds * 1000);

// Roughly.
const MONTH_MS = 26e8;

// Pairs of a value and its label, at least `least` apart.
function dateTicks(low, high, least) {
  const iso = (at) => new Date(at).toISOString();
  const step = CLOCK_STEPS.find((length) => length >= least);
  if (step) {
    return multiplesBetween(low, high, step).map((at) => (
      [at, at % DAY_MS === 0 ? iso(at).slice(0, 10) : iso(at).slice(11, step < 60000 ? 19 : 16)]));
  }
  const months = [1, 2, 3, 6, 12].find((count) => count * MONTH_MS >= least) ?? 12 * roundStep(least / (12 * MONTH_MS));
  const monthOf = (at) => new Date(at).getUTCFullYear() * 12 + new Date(at).getUTCMonth();
  return multiplesBetween(monthOf(low - 1) + 1, monthOf(high), months).map((month) => {
    const at = new Date(0).setUTCFullYear(0, month, 1);
    return [at, iso(at).slice(0, months < 12 ? 7 : 4)];
  });
}

// A round length of time, and never finer than the times themselves.
function roundSpan(events, least) {
  const first = events[0].row.time;
  if (!isDate(first)) return Math.max(events.every(({ at }) => Number.isInteger(at)) ? 1 : 1e-9, roundStep(least || 1));
  const steps = CLOCK_STEPS.filter((length) => first.includes("T") || length >= DAY_MS);
  return steps.find((length) => length >= least) ?? DAY_MS * roundStep(least / DAY_MS);
}

// Draws the axis, and returns the function from a time to its x.
function drawTimeAxis(svg, events, [low, high], left, right) {
  const x = (at) => (high > low ? left + ((right - left) * (at - low)) / (high - low) : (left + right) / 2);
  const least = ((high - low) * 76) / (right - left);
  const first = events[0].row.time;
  let ticks = [];
  if (high > low && isDate(first)) ticks = dateTicks(low, high, first.includes("T") ? least : Math.max(least, DAY_MS));
  if (high > low && !isDate(first)) {
    const step = roundSpan(events, least);
    ticks = multiplesBetween(low, high, step).map((at) => [at, String(Number(at.toPrecision(15)))]);
  }
  if (ticks.length === 0) ticks = [[low, timeText(first)]];
  for (const [at, text] of ticks) {
    shape(svg, "line", { class: "grid", x1: x(at), x2: x(at), y1: 10, y2: AXIS_TOP + 4, "stroke-dasharray": "2 3" });
    const middle = Math.max(textWidth(text) / 2, Math.min(x(at), right + 16 - textWidth(text) / 2));
    shape(svg, "text", { class: "quiet", x: middle, y: AXIS_TOP + 14, "text-anchor": "middle" }, text);
  }
  return x;
}

// These two return what the drawing shows.
function drawLanes(svg, width, events, lanes) {
  const left = largest(lanes, (account) => textWidth(account.label)) + 10;
  const x = drawTimeAxis(svg, events, [events[0].at, events.at(-1).at], left + 14, width - 18);
  const laneY = (account) => 10 + ((AXIS_TOP - 10) * (lanes.indexOf(account) + 0.5)) / lanes.length;
  for (const account of lanes) {
    const lane = shape(svg, "g", { class: account.inCover ? "lane cover" : "lane" });
    const y = laneY(account);
    shape(lane, "title", {}, account.id);
    shape(lane, "line", { class: "grid", x1: left, x2: width, y1: y, y2: y });
    shape(lane, "text", { x: left - 8, y, "text-anchor": "end" }, account.label);
    lane.onclick = () => pick(account);
  }
  // A few rows of the same time stand side by side.
  let ties = 0;
  events.forEach(({ at, row }, i) => {
    ties = at === events[i - 1]?.at ? ties + 1 : 0;
    const across = x(at) + 4 * (ties % 4);
    const [from, to] = [laneY(row.source), laneY(row.target)];
    const arrow = shape(svg, "g", { class: "arrow" });
    shape(arrow, "title", {}, rowText(row));
    shape(arrow, "rect", { class: "target", x: across - 3, y: Math.min(from, to), width: 6, height: Math.abs(to - from) });
    shape(arrow, "circle", { cx: across, cy: from, r: 2.5 });
    if (from === to) return;
    shape(arrow, "path", { d: `M${across} ${from}V${to - 6 * Math.sign(to - from)}`, "stroke-width": 1.4 });
    placeArrowHead(shape(arrow, "polygon", {}), { x: across, y: to }, { x: across, y: from }, 8);
  });
  return `Each arrow is a row, from ${isOfSales ? "seller to buyer" : "sender to receiver"}.`;
}

function drawBars(svg, width, events) {
  const right = width - 18;
  const step = roundSpan(events, ((events.at(-1).at - events[0].at) * 3) / (right - 60));
  const startOf = ({ at }) => step * Math.floor(at / step);
  const bins = [...groupedBy(events, startOf)].map(([start, own]) => (
    { start, first: own[0].row.time, last: own.at(-1).row.time, rows: own.map(({ row }) => row) }));
  const measure = (bin) => (bin.size ??= hasOneUnit ? linksOf(bin.rows).links.reduce((sum, link) => sum + link.size, 0) : bin.rows.length);
  const most = largest(bins, measure) || 1;
  const y = (value) => AXIS_TOP - ((AXIS_TOP - 18) * value) / most;
  const levels = multiplesBetween(0, most, Math.max(hasOneUnit ? 0 : 1, roundStep(most / 5)));
  const levelText = (value) => (hasOneUnit ? briefAmount(String(value)) : compact(value));
  const left = largest(levels, (value) => textWidth(levelText(value))) + 12;
  const x = drawTimeAxis(svg, events, [startOf(events[0]), startOf(events.at(-1)) + step], left, right);
  for (const value of levels) {
    shape(svg, "line", { class: "grid", x1: left - 5, x2: width, y1: y(value), y2: y(value) });
    shape(svg, "text", { class: "quiet", x: left - 9, y: y(value), "text-anchor": "end" }, levelText(value));
  }
  for (const bin of bins) {
    const height = Math.max(1.5, AXIS_TOP - y(measure(bin)));
    const barWidth = Math.max(1, x(bin.start + step) - x(bin.start) - 1);
    const bar = shape(svg, "rect", { class: "real", x: x(bin.start), y: AXIS_TOP - height, width: barWidth, height });
    shape(bar, "title", {}, `${periodText(bin)}\n${hasOneUnit ? `${briefAmount(String(bin.size))} in ` : ""}${counted(bin.rows.length, "row")}`);
  }
  const length = isDate(events[0].row.time) ? spanText(step / 1000) : `a span of ${step}`;
  return `Each bar sums the ${hasOneUnit ? "money" : "rows"} of ${length}.`;
}

// The rows are in time order.
function drawTimeline(someRows) {
  const events = someRows.map((row) => ({ at: momentOf(row), row }))
    .filter(({ at, row }) => Number.isFinite(at) && isDate(row.time) === isDate(read.first));
  const { svg, width } = newDrawing(byId("timeline"), TIMELINE_HEIGHT, `${counted(events.length, "row")} over time.`);
  const lanes = [...new Set(events.slice(0, MOST_ARROWS).flatMap(({ row }) => [row.source, row.target]))];
  const fewEnough = events.length <= MOST_ARROWS && lanes.length <= MOST_LANES;
  const note = events.length > 0 ? (fewEnough ? drawLanes : drawBars)(svg, width, events, lanes) : "";
  byId("timeline-note").textContent = note +
    (events.length < someRows.length ? ` Left out: ${counted(someRows.length - events.length, "row")} with no time on the calendar.` : "");
}
