// The page of a sweep. Each metric has a [count, mean, margin] for every point of the grid, and the
// last axis changes fastest.

const MOST_SMALL_CHARTS = 9;
const MOST_ROWS = 1000;

const sweep = embedded;

// One axis runs along the chart, one may give a line for each value, and the others stay fixed.
const view = {
  metric: sweep.leading,
  along: 0,
  lines: sweep.axes.length > 1 && sweep.axes[1].values.length <= COLOURS.length ? 1 : -1,
  fixed: sweep.axes.map(() => 0),
};

function shortPath(path) {
  return path.replace(/^federates\./, "").replace(".config.", ".");
}

function pointAt(positions) {
  return positions.reduce((point, position, index) => point * sweep.axes[index].values.length + position, 0);
}

function valuesAt(point) {
  return sweep.axes.reduceRight(([rest, values], { values: all }) =>
    [Math.floor(rest / all.length), [all[rest % all.length], ...values]], [point, []])[1];
}

/** Where the values lie on an axis, if they are all numbers or all times; else null. */
function positionsOf(values) {
  const SECONDS = { ns: 1e-9, us: 1e-6, ms: 1e-3, s: 1, min: 60, h: 3600, d: 86400 };
  const parts = values.map((value) => /^([-+]?[\d.]+(?:e[-+]?\d+)?)\s*([a-z]*)$/i.exec(value));
  if (parts.some((part) => !part || Number.isNaN(Number(part[1])))) return null;
  const units = new Set(parts.map((part) => part[2]));
  if (units.size === 1) return { unit: [...units][0], at: parts.map((part) => Number(part[1])) };
  if (![...units].every((unit) => Object.hasOwn(SECONDS, unit))) return null;
  return { unit: "s", at: parts.map((part) => Number(part[1]) * SECONDS[part[2]]) };
}

function horizontalAxis({ path, values }) {
  const numeric = positionsOf(values);
  const at = numeric?.at ?? values.map((_, index) => index);
  const [least, most] = [at.reduce((a, b) => Math.min(a, b)), at.reduce((a, b) => Math.max(a, b))];
  const logarithmic = Boolean(numeric) && least > 0 && most / least >= 50 && at.length <= 12;
  const pad = (most - least || 1) * 0.04;
  const scale = axis(shortPath(path) + (numeric?.unit ? ` (${numeric.unit})` : ""),
    logarithmic ? { type: "logarithmic", min: least / 1.2, max: most * 1.2 } : { min: least - pad, max: most + pad });
  if (!numeric || at.length <= 12) {
    scale.afterBuildTicks = (built) => { built.ticks = [...at].sort((a, b) => a - b).map((value) => ({ value })); };
    scale.ticks = { ...scale.ticks, maxTicksLimit: 12, maxRotation: 45, callback: numeric ? showTick : (value) => values[value] };
  }
  return { scale, at };
}

function linesOf(metric, at) {
  const across = sweep.axes[view.lines];
  return (across?.values ?? [null]).map((value, line) => {
    const data = at.map((x, position) => {
      const positions = view.fixed.map((fixed, index) => (index === view.along ? position : index === view.lines ? line : fixed));
      const [count, mean, margin] = metric.points[pointAt(positions)];
      return { x, y: mean ?? NaN, margin, count, value: sweep.axes[view.along].values[position] };
    }).sort((a, b) => a.x - b.x);
    const colour = COLOURS[line % COLOURS.length];
    return { label: across ? `${shortPath(across.path)} = ${value}` : metric.name, data,
      borderColor: colour, backgroundColor: colour, borderWidth: 2, pointRadius: at.length > 40 ? dotsOf(data) : 3 };
  });
}

const ERROR_BARS = {
  id: "errorBars",
  afterDatasetDraw({ ctx, scales, data }, { index }) {
    ctx.save();
    ctx.strokeStyle = data.datasets[index].borderColor;
    ctx.lineWidth = 1.25;
    ctx.beginPath();
    for (const { x, y, margin } of data.datasets[index].data.filter((point) => point.margin > 0)) {
      const across = scales.x.getPixelForValue(x);
      const ends = [y - margin, y + margin].map((end) => scales.y.getPixelForValue(end));
      ctx.moveTo(across, ends[0]);
      ctx.lineTo(across, ends[1]);
      for (const end of ends) {
        ctx.moveTo(across - 4, end);
        ctx.lineTo(across + 4, end);
      }
    }
    ctx.stroke();
    ctx.restore();
  },
};

function drawMetric(metric) {
  const { scale, at } = horizontalAxis(sweep.axes[view.along]);
  const datasets = linesOf(metric, at);
  const points = datasets.flatMap((dataset) => dataset.data).filter((point) => !Number.isNaN(point.y));
  const reach = {
    suggestedMin: points.reduce((least, point) => Math.min(least, point.y - point.margin), Infinity),
    suggestedMax: points.reduce((most, point) => Math.max(most, point.y + point.margin), -Infinity),
  };
  const tooltip = {
    title: ([item]) => item.raw.value,
    label: ({ dataset, raw }) =>
      `${dataset.label}: ${showNumber(raw.y)}${raw.margin === null ? "" : ` ± ${showNumber(raw.margin)}`} (${counted(raw.count, "run")})`,
  };
  return plot(metric.name, datasets, { x: scale, y: axis(metric.unit, points.length > 0 ? reach : {}) },
    { tooltip, plugins: [ERROR_BARS], legend: view.lines >= 0 });
}

/** @param {Array<[number, string]>} choices @param {(value: number) => void} choose */
function menu(label, choices, chosen, choose) {
  const select = element("select", {}, choices.map(([value, text]) => element("option", { value }, text)));
  select.value = chosen;
  select.dataset.label = label;
  select.addEventListener("change", () => {
    choose(Number(select.value));
    if (view.lines === view.along) view.lines = -1;
    showSweep();
    [...document.querySelectorAll("select")].find((again) => again.dataset.label === label)?.focus();
  });
  return element("label", {}, label, select);
}

function controls() {
  const axes = sweep.axes.map((one, index) => [index, shortPath(one.path)]);
  const others = axes.filter(([index]) => index !== view.along);
  return element("div", { class: "controls" },
    menu("Metric", sweep.metrics.map((metric, index) => [index, metric.name]), view.metric, (value) => { view.metric = value; }),
    others.length > 0 && menu("Against", axes, view.along, (value) => { view.along = value; }),
    others.length > 0 && menu("A line for each", [[-1, "none"], ...others], view.lines, (value) => { view.lines = value; }),
    others.filter(([index]) => index !== view.lines).map(([index, path]) =>
      menu(path, [...sweep.axes[index].values.entries()], view.fixed[index], (value) => { view.fixed[index] = value; })));
}

function meansTable(metric) {
  const rows = metric.points.slice(0, MOST_ROWS).map(([count, mean, margin], point) => [...valuesAt(point), mean, margin, count]);
  return table([...sweep.axes.map((one) => shortPath(one.path)), "Mean", "± (95%)", "Runs"], rows, metric.points.length);
}

function leadingSection() {
  const metric = sweep.metrics[view.metric];
  return element("section", { class: "leading" }, controls(), drawMetric(metric),
    element("p", { class: "faint" }, metric.help && `${metric.help}. `,
      sweep.replications > 1 && "Bars are 95% confidence intervals of the mean."),
    fold("means", "As a table", () => meansTable(metric)));
}

function headlineSection() {
  const moved = sweep.metrics.filter((metric, index) => index !== view.metric && metric.headline && metric.effect > 0)
    .sort((a, b) => b.effect - a.effect).slice(0, MOST_SMALL_CHARTS);
  return moved.length > 0 && element("section", {},
    element("h2", {}, "Other headline metrics", element("small", {}, "those that the values move most, first")),
    element("div", { class: "charts" }, moved.map(drawMetric)));
}

// With nothing varied there is nothing to plot against.
function replicationSection() {
  const rows = sweep.metrics.map(({ name, unit, points: [[count, mean, margin]] }) => [name, mean, margin, unit ?? "", count]);
  return rows.length > 0 && element("section", {}, table(["Metric", "Mean", "± (95%)", "Unit", "Runs"], rows));
}

function failureSection() {
  const rows = sweep.failures.map(({ run, point, reason }) => [run, valuesAt(point).join(", "), reason]);
  return rows.length > 0 && element("section", {}, element("h2", {}, "Failed runs"), table(["Run", "Values", "Why"], rows, sweep.failure_count));
}

function showSweep() {
  const facts = [`A sweep of ${counted(sweep.run_count, "run")}`,
    ...sweep.axes.map((one) => `${counted(one.values.length, "value")} of ${shortPath(one.path)}`),
    counted(sweep.replications, "seed")];
  const header = element("header", {}, element("h1", {}, sweep.name), element("p", { class: "faint" }, facts.join(" · ")),
    sweep.failure_count > 0 && element("p", { class: "notice" },
      `${counted(sweep.failure_count, "run")} failed; the means leave them out, and they are listed below.`));
  const plotted = sweep.axes.length > 0 && sweep.metrics.length > 0;
  present(sweep.name, [header, plotted ? [leadingSection(), headlineSection()] : replicationSection(), failureSection(),
    element("footer", {}, `Tutti ${sweep.tutti} · The figures are in runs.csv and means.csv.`)]);
}

showSweep();
