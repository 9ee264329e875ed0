// The page of one run. Its data is {run, summary, series}: run.json, summary.json and the sketches.
// With no data embedded, it is live and asks its server.

const MOST_BARS = 8;
const MOST_ROWS = 1000;
const MOST_PLAIN_CHARTS = 6;
const POLL_MILLISECONDS = 1000;

function heading(data, notice) {
  const { run } = data;
  const { end } = run;
  const reached = run.partial ? `${showSeconds(run.time)} of ${showSeconds(end)}` : showSeconds(end);
  const facts = [`${reached} simulated in ${showSeconds(run.wall_seconds)}`, counted(run.events, "event"), run.ended];
  // A larger seed has lost digits on its way into a JavaScript number.
  if (Number.isSafeInteger(Number(run.scenario.seed))) facts.push(`seed ${run.scenario.seed}`);
  if (run.recoveries) facts.push(counted(run.recoveries, "recovery", "recoveries"));
  const warning = run.error ?? notice ??
    (run.ended === "interrupted" || (embedded && run.partial) ? "These results are partial." : null);
  return element("header", {},
    element("h1", {}, run.scenario.name),
    element("p", { class: "faint" }, facts.join(" · ")),
    run.ended === "under way" && element("progress", { max: end, value: run.time }),
    warning && element("p", { class: "notice" }, warning));
}

// ---- Where the wall time went

/** Each federate, or each part of one that is split, the busiest first. */
function unitsOf(run) {
  return Object.entries(run.federates)
    .flatMap(([name, federate]) => (federate.by_part ?? [federate]).map((part, index) =>
      ({ name: federate.by_part ? `${name}, part ${index + 1}` : name, seconds: part.busy_seconds, events: part.events })))
    .sort((a, b) => b.seconds - a.seconds || b.events - a.events);
}

function workersOf({ placement }) {
  return (placement.processes ?? 1) * (placement.threads ?? 1);
}

function verdict(run, units) {
  const [busiest] = units;
  const share = (seconds) => `${Math.min(100, Math.round((100 * seconds) / run.wall_seconds))}%`;
  if (busiest.seconds === 0) return "The federates took too little time to measure.";
  if (units.length === 1) return `“${busiest.name}” ran alone, at ${showSeconds(busiest.seconds / Math.max(busiest.events, 1))} an event.`;
  if (workersOf(run) === 1)
    return `All took turns on one thread, and “${busiest.name}” held the others back most: it took ${share(busiest.seconds)} of the run.`;
  const windows = `${counted(run.windows, "window")} of ${showNumber(Math.round(run.events / Math.max(run.windows, 1)))} events`;
  if (busiest.seconds > run.wall_seconds / 2)
    return `“${busiest.name}” held the others back: it was busy for ${share(busiest.seconds)} of the run, over ${windows}.`;
  return `No federate held the others back: the busiest, “${busiest.name}”, worked for ${share(busiest.seconds)} of the run. ` +
    `The rest went into waiting between ${windows}; longer delays on the connections would make fewer.`;
}

function wallTime(run) {
  const units = unitsOf(run);
  if (units[0].seconds === null) return element("p", { class: "faint" }, "This is known only for a run that has finished.");
  const total = (some) => some.reduce((sum, unit) => sum + unit.seconds, 0);
  const rest = units.slice(MOST_BARS);
  const saving = run.checkpoints.seconds;
  const rows = [
    ...units.slice(0, MOST_BARS),
    rest.length > 0 && { name: `${showNumber(rest.length)} others`, seconds: total(rest) },
    { name: "set-up", seconds: run.setup_seconds, overhead: true },
    saving > 0 && { name: "checkpoints", seconds: saving, overhead: true },
    { name: workersOf(run) > 1 ? "runtime and waiting" : "runtime", overhead: true,
      seconds: Math.max(0, run.wall_seconds - saving - total(units) / workersOf(run)) },
  ].filter(Boolean);
  const longest = Math.max(...rows.map((row) => row.seconds));
  const bars = rows.map((row) => [
    element("span", {}, row.name),
    element("div", { class: row.overhead ? "overhead" : "" }, element("i", { style: `width: ${(100 * row.seconds) / longest}%` })),
    element("span", { class: "amount" }, row.seconds > 0 ? showSeconds(row.seconds) : "–"),
  ]);
  return [element("div", { class: "bars" }, bars), element("p", {}, verdict(run, units))];
}

function overview({ run }) {
  const rows = run.connections.slice(0, MOST_ROWS).map(({ from, to, messages }) => [from, to, messages]);
  return element("section", { class: "columns" },
    element("div", {},
      element("h2", {}, "Federation", run.messages !== null && rows.length > 0 && element("small", {}, counted(run.messages, "message"))),
      diagram(run),
      rows.length > 0 && fold("connections", counted(run.connections.length, "connection"), () => table(["From", "To", "Messages"], rows, run.connections.length))),
    element("div", {},
      element("h2", {}, "Wall time", run.placement.processes && element("small", {},
        run.placement.processes > 1 ? counted(run.placement.processes, "process", "processes") : counted(workersOf(run), "thread"))),
      wallTime(run)));
}

// ---- The federates

function words(text) {
  return (text ?? "").split(" ").filter(Boolean);
}

/** Without charts of its own, a federate gets one for each of its first metrics. */
function chartsOf(legend) {
  if (legend.charts.length > 0) return legend.charts;
  return legend.metrics.filter((metric) => metric.in_series).slice(0, MOST_PLAIN_CHARTS)
    .map((metric) => ({ title: metric.help ?? metric.name, names: [metric.name] }));
}

function line(label, points, colour, dashed) {
  return { label, data: points, borderColor: colour, backgroundColor: colour, borderWidth: dashed ? 1.5 : 2,
    borderDash: dashed ? [5, 4] : [], pointRadius: dotsOf(points), order: dashed ? 0 : 1 };
}

function drawChart(chart, legend, sketches, end) {
  const columns = legend.metrics.filter((metric) => metric.in_series);
  const unit = timeUnit(end);
  const point = (time, value) => ({ x: time / unit.length, y: value === null || (chart.log_scale && value <= 0) ? NaN : value });
  const pointsOf = (name) => {
    const flat = sketches[columns.findIndex((metric) => metric.name === name)] ?? [];
    return Array.from({ length: flat.length / 2 }, (_, index) => point(flat[2 * index], flat[2 * index + 1]));
  };
  const names = chart.names ?? words(chart.metrics);
  const datasets = [
    ...names.map((name, index) => line(name, pointsOf(name), COLOURS[index % COLOURS.length], false)),
    ...words(chart.truth).map((name, index) => line(name, pointsOf(name), index ? COLOURS[index % COLOURS.length] : themeColour("ink"), true)),
  ];
  if (chart.curve?.time.length > 0) {
    const points = chart.curve.time.map((time, index) => point(time, chart.curve.value[index] ?? null));
    datasets.push(line(chart.curve.name, points, themeColour("ink"), true));
  }
  const units = new Set(columns.filter((metric) => names.includes(metric.name)).map((metric) => metric.unit));
  const scales = {
    x: axis(`time (${unit.name})`, { min: 0, max: end / unit.length }),
    y: axis(units.size === 1 ? [...units][0] : null, chart.log_scale ? { type: "logarithmic" } : { beginAtZero: true }),
  };
  const tooltip = {
    title: ([item]) => `${showNumber(item.raw.x)} ${unit.name}`,
    label: (item) => `${item.dataset.label}: ${showNumber(item.raw.y)}`,
  };
  return plot(chart.title, datasets, scales, { tooltip });
}

function figures(legend, values) {
  const headlines = legend.metrics.filter((metric) => metric.headline);
  const shown = (headlines.length > 0 ? headlines : legend.metrics).slice(0, headlines.length > 0 ? 12 : 6);
  return element("dl", { class: "figures" }, shown.map((metric) => element("div", { title: metric.help ?? "" },
    element("dt", {}, metric.name),
    element("dd", {}, showNumber(values.get(metric.name)),
      metric.unit && typeof values.get(metric.name) === "number" && element("small", {}, ` ${metric.unit}`)))));
}

function federateSection(data, name) {
  const legend = data.run.legend[name];
  const federate = data.run.federates[name];
  const values = new Map(Object.entries(data.summary?.federates[name] ?? {}));
  const rows = legend.metrics.map((metric) => [metric.name, values.get(metric.name), metric.unit ?? "", metric.help ?? ""]);
  return element("section", {},
    element("h2", {}, name, element("small", {}, legend.help ?? federate.plugin)),
    federate.warnings.map((warning) => element("p", { class: "notice" }, `At ${showSeconds(warning.time)}: ${warning.text}`)),
    figures(legend, values),
    element("div", { class: "charts" }, chartsOf(legend).map((chart) => drawChart(chart, legend, data.series[name] ?? [], data.run.end))),
    rows.length > 0 && fold(`metrics of ${name}`, rows.length > 1 ? `All ${counted(rows.length, "metric")}` : "As a table", () => table(["Metric", "Value", "Unit", "Meaning"], rows)));
}

function closing({ run }, shownCount) {
  const hidden = Object.keys(run.federates).length - shownCount;
  return element("footer", {},
    hidden > 0 && element("p", {}, `${counted(hidden, "more federate is", "more federates are")} in summary.json.`),
    fold("scenario", "The scenario, with its defaults", () => element("pre", {}, JSON.stringify(run.scenario, null, 2))),
    element("p", {}, `Tutti ${run.versions.tutti} · ${run.scenario_file}`));
}

function showRun(data, notice) {
  const { run } = data;
  const described = Object.keys(run.scenario.federates).filter((name) => Object.hasOwn(run.legend ?? {}, name));
  present(run.scenario.name, [heading(data, notice), overview(data),
    described.map((name) => federateSection(data, name)), closing(data, described.length)]);
}

async function follow(last) {
  let data;
  try {
    data = await (await fetch("data.json")).json();
  } catch {
    if (last) showRun(last, "The run no longer answers. Its report is in its results folder.");
    return;
  }
  if (data) showRun(data);
  else present("Starting", [element("p", { class: "faint" }, "The run is starting…")]);
  if (!data || data.run.ended === "under way") setTimeout(() => follow(data), POLL_MILLISECONDS);
}

if (embedded) showRun(embedded);
else follow(null);
