// Spelling and comparing amounts. They stay strings of digits, and become floats only to be drawn.

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const threeDigits = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 }).format;

// With every digit.
const exactAmount = (digits) => (digits ?? "").replace(/\d+/, (whole) => BigInt(whole).toLocaleString("en-US"));

// For drawing and filtering only.
const sizeOf = (digits) => (Number.isFinite(Number(digits)) ? Math.abs(digits) : 0);

function briefNumber(number) {
  const size = Math.abs(number);
  if (size === 0 || (size >= 1e-6 && size < 1e15)) return compact(number);
  const power = 3 * Math.floor(Math.log10(size) / 3);
  const raised = String(power).replace("-", "⁻").replace(/\d/g, (digit) => SUPERSCRIPTS[digit]);
  return `${threeDigits(number / 10 ** power)} × 10${raised}`;
}

// Nobody thinks in wei, so a column of that name is shown in ether.
const isInWei = () => /(^|[^a-z])wei($|[^a-z])/i.test(columns.amount);

function briefAmount(digits) {
  const number = Number(digits ?? NaN);
  if (!Number.isFinite(number)) return digits ?? "–";
  return isInWei() ? `${briefNumber(number / 1e18)} ETH` : briefNumber(number);
}

// All digits, unless they are too many to take in.
const readableAmount = (digits) => (sizeOf(digits) < 1e13 && digits.length < 20 ? exactAmount(digits) : briefAmount(digits));

// Exact, also beyond the digits of a float. What is no number comes first.
function compareAmounts(a, b) {
  const x = Number(a ?? NaN);
  const y = Number(b ?? NaN);
  if (Number.isNaN(x) || Number.isNaN(y)) return Number.isNaN(y) - Number.isNaN(x);
  if (x !== y || a === b || !Number.isFinite(x)) return (x > y) - (x < y);
  const places = Math.max(...[a, b].map((digits) => digits.split(".")[1]?.length ?? 0));
  const [first, second] = [a, b].map((digits) => {
    const [whole, fraction = ""] = digits.split(".");
    return BigInt(whole + fraction.padEnd(places, "0"));
  });
  return (first > second) - (first < second);
}
