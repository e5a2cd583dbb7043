// Taking tables and charts out of the page, as they are shown.

const fileName = (name) => name.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 80);

// `formats` has a function for each extension, which gives the file's text or its Blob.
function saveButtons(name, formats) {
  const buttons = Object.entries(formats).map(([extension, make]) => {
    const label = extension === "tex" ? "LaTeX" : extension.toUpperCase();
    const button = html("button", { type: "button", "aria-label": `Save ${name} as ${label}` }, label);
    button.addEventListener("click", async () => {
      const url = URL.createObjectURL(new Blob([await make()], { type: "application/octet-stream" }));
      html("a", { href: url, download: `${fileName(name)}.${extension}` }).click();
      setTimeout(() => URL.revokeObjectURL(url), 60000);
    });
    return button;
  });
  return html("span", { class: "saves" }, "Save", buttons);
}

// As `--format csv`: text that a spreadsheet would run gets an apostrophe before it.
function csvOf(rows) {
  const field = (value) => {
    if (typeof value !== "string") return String(value ?? "").replace("Infinity", "inf");
    const text = /^\s*[-=+@]/.test(value) && Number.isNaN(Number(value)) ? `'${value}` : value;
    return /^\s|[,;"\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return rows.map((row) => `${row.map(field).join(",")}\n`).join("");
}

// A doubled hyphen or comma would be a ligature.
const escapeLatex = (text) => text.replace(/./gsu, (c) => report.latex[c] ?? c).replace(/([-,])(?=\1)/g, "{$1}");

// A tabular for booktabs, without the columns of the class "extra". `note` goes under it.
function latexOf(table, note) {
  const cellsOf = (row) => [...row.cells].filter((cell) => !cell.matches(".extra"));
  const head = cellsOf(table.rows[0]);
  const span = (format, text) => `\\multicolumn{${head.length}}{${format}}{${text}}`;
  const write = (cell) => {
    const text = escapeLatex(cell.textContent);
    if (cell.colSpan > 1) return span("l", text);
    return cell.matches(".best") ? `\\textbf{${text}}` : text;
  };
  const rowsOf = (part) => [...part.rows].map((row) => `${cellsOf(row).map(write).join(" & ")} \\\\\n`).join("");
  const formats = head.map((cell) => (cell.matches(".figure") ? "r" : cell.matches(".long") ? "p{5cm}" : "l"));
  return (
    `\\begin{tabular}{${formats.join("")}}\n\\toprule\n` +
    [table.tHead, ...table.tBodies].map(rowsOf).join("\\midrule\n") +
    "\\bottomrule\n" +
    (note ? `${span("p{10cm}", `\\scriptsize ${escapeLatex(note)}`)} \\\\\n` : "") +
    "\\end{tabular}\n"
  );
}

const PAINT = ["fill", "fill-opacity", "stroke", "stroke-width", "stroke-dasharray", "stroke-linejoin"];
const TYPE = ["fill", "font-size", "text-anchor"];

// Other programs know no style sheet of ours, so each element gets its look as attributes.
function freezeStyles(root) {
  const elements = [...root.querySelectorAll("*")];
  const looks = elements.map((element) => {
    const style = getComputedStyle(element);
    const names = element.matches("text") ? TYPE : element.matches("svg, g") ? [] : PAINT;
    if (style.visibility === "hidden") return null;
    return Object.fromEntries(names.map((name) => [name, style.getPropertyValue(name).replaceAll("px", "")]));
  });
  elements.forEach((element, i) => {
    if (looks[i]) fill(element, looks[i], []);
    else element.remove();
    ["class", "style"].forEach((name) => element.removeAttribute(name));
  });
}

// A panel in the light theme, under a title and over a legend of planners, as an SVG file.
function pictureOf(panel, title, planners) {
  const { x, y, width, height } = panel.viewBox.baseVal;
  const drawing = svg("g", { transform: `translate(${-x} ${24 - y})` }, [...panel.cloneNode(true).children]);
  const root = svg("svg", { class: "panel light", "font-family": "Helvetica, Arial, sans-serif" }, drawing);
  drawing.querySelector(".cursor")?.remove();
  document.body.append(root);

  let right = width;
  const write = (text) => {
    const element = root.appendChild(svg("text", { class: "label key" }, text));
    return [element, 1.1 * element.getComputedTextLength()]; // another program's font may be wider
  };
  const [heading, length] = write(title);
  fill(heading, { x: -x, y: 20, "font-weight": "bold" }, []);
  right = Math.max(right, 1.1 * length - x);
  const at = { x: -x, y: height + 38 };
  for (const planner of planners) {
    const [name, length] = write(planner.title);
    if (at.x > -x && at.x + 36 + length > width) Object.assign(at, { x: -x, y: at.y + 18 });
    fill(name, { x: at.x + 36, y: at.y }, []);
    root.append(svg("path", { class: "curve", d: `M${at.x} ${at.y - 4}h30`, style: styleOf(planner) }));
    right = Math.max(right, at.x + 36 + length);
    at.x += 50 + length;
  }
  freezeStyles(root);
  root.remove();
  root.removeAttribute("class");
  const size = { width: Math.ceil(right), height: at.y + 12 };
  root.prepend(svg("rect", { ...size, fill: "#fff" }));
  fill(root, { ...size, viewBox: `0 0 ${size.width} ${size.height}` }, []);
  // XML has no way to write these.
  return new XMLSerializer().serializeToString(root).replace(/[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g, " ");
}

async function pngOf(picture, scale = 4) {
  const image = html("img", { src: `data:image/svg+xml,${encodeURIComponent(picture)}` });
  await image.decode();
  const canvas = html("canvas", { width: scale * image.naturalWidth, height: scale * image.naturalHeight });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}
