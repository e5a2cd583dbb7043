// A panel's axes, for charts and scenes alike. An axis is {label, min, max, log}.

const PANEL = { width: 420, left: 56, right: 16, above: 10, below: 42 };
const ROOM = PANEL.width - PANEL.left - PANEL.right;

// Of the finite values, with a share of their span to spare; null if there are none.
function rangeOf(values, margin) {
  const finite = values.filter(Number.isFinite);
  if (finite.length === 0) return null;
  const min = finite.reduce((a, b) => Math.min(a, b));
  const max = finite.reduce((a, b) => Math.max(a, b));
  const spare = margin * (max - min > 1e-6 * Math.abs(max) ? max - min : Math.abs(max) || 1);
  return { min: min - spare, max: max + spare };
}

function ticsOf({ min, max, log }, most) {
  if (log) {
    const decades = { min: Math.log10(min), max: Math.log10(max) };
    const factors = decades.max - decades.min < 2 ? [1, 2, 5] : [1];
    const powers = ticsOf(decades, most).filter(Number.isInteger);
    return powers.flatMap((power) => factors.map((f) => f * 10 ** power)).filter((tic) => tic <= max);
  }
  const least = (max - min) / most;
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= least * (1 - 1e-9));
  const first = Math.ceil(min / step - 1e-9);
  const length = Math.floor(max / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

function scaleOf({ min, max, log }, from, to) {
  const warp = log ? (value) => Math.log(Math.max(value, min / 2)) : (value) => value;
  return (value) => {
    const share = (warp(value) - warp(min)) / (warp(max) - warp(min));
    return Math.round(10 * (from + (to - from) * Math.max(-99, Math.min(share, 99)))) / 10;
  };
}

// Gives the drawing, its `area`, which clips what is put in it, and the scales `x` and `y` of that.
function makePanel(across, up, { width = ROOM, height = 215, grid = true, name }) {
  const x = scaleOf(across, 0, width);
  const y = scaleOf(up, height, 0);
  const ticText = (value) => rounded(value, 10).replace("-", "−");
  const mostAcross = width / Math.max(50, 11 * ticText(Math.round(across.max)).length);
  const xTics = ticsOf(across, Math.max(2, mostAcross));
  const yTics = up.hidden ? [] : ticsOf(up, Math.max(2, height / 34));
  const lines = [
    ...xTics.map((tic) => `M${x(tic)} ${height + 4}V${grid ? 0 : height}`),
    ...yTics.map((tic) => `M-4 ${y(tic)}H${grid ? width : 0}`),
  ];
  const area = svg("svg", { width, height });
  const root = svg(
    "svg",
    {
      class: "panel",
      viewBox: [-PANEL.left, -PANEL.above, PANEL.width, PANEL.above + height + PANEL.below].join(" "),
      role: "img",
      "aria-label": name,
    },
    svg("path", { class: grid ? "grid" : "frame", d: lines.join("") }),
    area,
    svg("rect", { class: "frame", width, height }),
    xTics.map((tic) => svg("text", { x: x(tic), y: height + 17 }, ticText(tic))),
    yTics.map((tic) => svg("text", { class: "side", x: -7, y: y(tic) + 4 }, ticText(tic))),
    svg("text", { class: "label", x: width / 2, y: height + 36 }, across.label),
    svg("text", { class: "label", transform: `translate(-44 ${height / 2}) rotate(-90)` }, up.label),
  );
  return { root, area, x, y, width, height };
}
