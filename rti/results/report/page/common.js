// What both pages share. Text reaches the page only as text nodes, never as markup.

// Okabe and Ito's colours, which most colour-blind readers can tell apart.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#8c6d31", "#777777"];
const SVG_TAGS = ["svg", "g", "defs", "marker", "path", "rect", "text", "title"];

const embedded = JSON.parse(document.getElementById("data").textContent);

/**
 * @param {string} tag
 * @param {Object<string, string | number>} attributes
 * @param {...(Node | string | null | false | Array<Node | string | null | false>)} children
 * @returns {Element}
 */
function element(tag, attributes = {}, ...children) {
  const node = SVG_TAGS.includes(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat(Infinity)) if (child) node.append(child);
  return node;
}

/** @param {?number} value @returns {string} */
function showNumber(value) {
  if (value === null || value === undefined || Number.isNaN(value)) return "–";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e15)) return value.toExponential(2);
  const digits = size >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 };
  return value.toLocaleString("en-US", digits);
}

/**
 * For an axis, where room is short. All its ticks are written alike.
 * @param {number} value @param {number} index @param {Array<{value: number}>} ticks @returns {string}
 */
function showTick(value, index, ticks) {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e15)) return Number(value.toPrecision(6)).toExponential();
  const isLarge = ticks.some((tick) => Math.abs(tick.value) >= 1e5);
  return value.toLocaleString("en-US", { notation: isLarge ? "compact" : "standard", maximumSignificantDigits: 7 });
}

/** The unit in which a span reads best, and its length in seconds. @param {number} seconds */
function timeUnit(seconds) {
  const units = [["d", 86400, 5], ["h", 3600, 2], ["min", 60, 10], ["s", 1, 1], ["ms", 1e-3, 1], ["µs", 1e-6, 1]];
  const [name, length] = units.find(([, length, least]) => seconds >= least * length) ?? (seconds ? ["ns", 1e-9] : ["s", 1]);
  return { name, length };
}

/** @param {number} seconds @returns {string} */
function showSeconds(seconds) {
  const unit = timeUnit(seconds);
  return `${showNumber(Number((seconds / unit.length).toPrecision(3)))} ${unit.name}`;
}

/** @param {number} count @param {string} noun @param {string} plural @returns {string} */
function counted(count, noun, plural = `${noun}s`) {
  return `${showNumber(count)} ${count === 1 ? noun : plural}`;
}

/**
 * A column whose cells are numbers, or null, is set to the right.
 * @param {string[]} headings @param {Array<Array<?(string | number)>>} rows
 * @param {number} total How many rows there are, if these are only the first. @returns {Element}
 */
function table(headings, rows, total = rows.length) {
  const kinds = headings.map((_, column) =>
    rows.some((row) => typeof row[column] === "string") ? {} : { class: "number" });
  const cell = (value, column) =>
    element("td", kinds[column], typeof value === "string" ? value : showNumber(value));
  return element("div", { class: "scroll" }, element("table", {},
    element("tr", {}, headings.map((heading, column) => element("th", kinds[column], heading))),
    rows.map((row) => element("tr", {}, row.map(cell)))),
  total > rows.length && element("p", { class: "faint" }, `These are the first ${showNumber(rows.length)} of ${showNumber(total)}.`));
}

// Kept over redrawings of a live page.
const unfolded = new Set();

/** Its contents are made when it is first opened. @param {string} key @param {string} label @param {() => Element} make */
function fold(key, label, make) {
  const details = element("details", {}, element("summary", {}, label));
  const fill = () => details.children.length === 1 && details.append(make());
  details.addEventListener("toggle", () => details.open ? (unfolded.add(key), fill()) : unfolded.delete(key));
  if (unfolded.has(key)) {
    details.open = true;
    fill();
  }
  return details;
}

/** @param {string} name @returns {string} */
function themeColour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/** @param {string} title @param {Object} more @returns {Object} */
function axis(title, more = {}) {
  return {
    type: "linear",
    title: { display: Boolean(title), text: title === "s" ? "seconds" : title, padding: 2 },
    grid: { color: themeColour("rule"), borderColor: themeColour("faint"), tickLength: 4 },
    ticks: { callback: showTick, maxTicksLimit: 7, maxRotation: 0, padding: 4, includeBounds: false },
    ...more,
  };
}

/** A line does not show a value that has a gap on both sides, so that one gets a dot. */
function dotsOf(points) {
  const isGap = (index) => Number.isNaN(points[index]?.y ?? NaN);
  const radii = points.map((_, index) => (!isGap(index) && isGap(index - 1) && isGap(index + 1) ? 2 : 0));
  return radii.includes(2) ? radii : 0;
}

// A canvas can be drawn on only once it is in the page.
const plots = { waiting: [], drawn: [] };

/** @param {string} title @param {Object[]} datasets @param {Object} scales @param {Object} more @returns {Element} */
function plot(title, datasets, scales, more = {}) {
  const canvas = element("canvas", { role: "img", "aria-label": title });
  // A swatch is a flat box. At this width the dashes of its upper and lower edge fall together.
  const legend = { display: more.legend ?? true, position: "top", align: "start", labels: { boxWidth: 16, boxHeight: 0, padding: 10 } };
  const options = {
    animation: false, maintainAspectRatio: false, parsing: false, scales,
    elements: { line: { borderJoinStyle: "round" } }, // a mitre would overshoot each spike
    interaction: { mode: "nearest", intersect: false },
    plugins: { legend, tooltip: { callbacks: more.tooltip ?? {}, displayColors: false } },
  };
  plots.waiting.push(() => new Chart(canvas, { type: "line", data: { datasets }, options, plugins: more.plugins ?? [] }));
  return element("figure", {}, element("figcaption", {}, title), element("div", { class: "plot" }, canvas));
}

/** Replaces the whole page. @param {string} title @param {Array<?Element>} parts */
function present(title, parts) {
  Chart.defaults.color = themeColour("faint");
  Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
  document.title = `${title} · Tutti`;
  plots.drawn.forEach((chart) => chart.destroy());
  document.querySelector("main").replaceChildren(...parts.flat().filter(Boolean));
  plots.drawn = plots.waiting.splice(0).map((draw) => draw());
}
