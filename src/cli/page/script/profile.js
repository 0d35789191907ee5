// The profile as pairs of bars: the accounts that each rule finds, and those it finds by chance.
// The strict rules that matter most find the fewest, so a wide range gets a logarithmic scale.

const profileSteps = data.profile.map(([tolerance, real, realRows, chance, chanceRows]) => (
  { tolerance, real, realRows, chance, chanceRows }));

function stepText({ tolerance }) {
  if (tolerance === null) return "The rule on times alone";
  return tolerance === 0 ? "Asking for equal amounts" : `A tolerance of ${percent(tolerance)}`;
}

// Names the step that lies furthest above chance, in units of the noise in such counts.
function verdictText() {
  const excess = ({ real, chance }) => (real - chance) / Math.sqrt(real + chance + 1);
  const clear = profileSteps.filter((step) => step.real >= 2 * step.chance && excess(step) >= 2);
  if (clear.length === 0) return "No rule on amounts or times finds clearly more than chance.";
  const best = clear.reduce((a, b) => (excess(b) > excess(a) ? b : a));
  return `${stepText(best)} stands out most: ${counted(best.real, "account")}, against ${figure(best.chance)} by chance.`;
}

function drawProfile() {
  const [top, base] = [18, 112];
  const verdict = verdictText();
  byId("profile-verdict").textContent = verdict;
  const { svg, width } = newDrawing(byId("profile-chart"), base + 38, verdict);
  const pitch = Math.min(120, width / profileSteps.length);
  const barWidth = Math.min(34, pitch * 0.42);
  const most = largest(profileSteps, (step) => Math.max(step.real, step.chance, 1));
  const isWide = profileSteps.some(({ real }) => real > 0 && real * 30 < most);
  const scaled = isWide ? Math.log1p : (count) => count;
  shape(svg, "line", { class: "grid", x1: 0, x2: width, y1: base, y2: base });
  profileSteps.forEach((step, i) => {
    const x = (i + 0.5) * pitch;
    const pair = shape(svg, "g", { class: "step" });
    shape(pair, "title", {}, `${stepText(step)}\nReal: ${counted(step.real, "account")}, ${counted(step.realRows, "row")}\n` +
      `With the ${step.tolerance === null ? "times" : "amounts"} shuffled: ` +
      `${counted(step.chance, "account")}, ${counted(step.chanceRows, "row")}`);
    for (const [kind, left] of [["real", x - barWidth - 0.5], ["chance", x + 0.5]]) {
      const height = ((base - top) * scaled(step[kind])) / scaled(most);
      shape(pair, "rect", { class: kind, x: left, y: base - height, width: barWidth, height });
      const count = step[kind] < 1000 ? String(step[kind]) : compact(Number(step[kind].toPrecision(2)));
      shape(pair, "text", {
        x: left + barWidth / 2, y: base - height - 7, "text-anchor": "middle",
        "font-size": Math.min(11, barWidth * 0.46),
      }, count);
    }
    if (step.tolerance === null && i > 0) shape(svg, "line", { class: "grid", x1: i * pitch, x2: i * pitch, y1: 0, y2: base + 18 });
    const name = step.tolerance === null ? "time" : step.tolerance === 0 ? "equal" : percent(step.tolerance);
    shape(pair, "text", { x, y: base + 11, "text-anchor": "middle", "font-size": 11 }, name);
  });
  const axis = columns.amount ? "By the largest change of amount a hop" : "By the rule on times";
  shape(svg, "text", { class: "quiet", x: 0, y: base + 28 }, `${axis}.${isWide ? " Log scale." : ""}`);
}
