"use strict";
// Draws each figure of the report from the JSON inside it (see figures.cpp).

// Okabe and Ito's colours, viridis, and blue to orange all suit colour-blind readers.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const DIVERGING = [[0, "#08457e"], [0.25, "#6aaed6"], [0.5, "#f4f4f4"], [0.75, "#f5a45d"],
                   [1, "#9c3a00"]];
const DASHES = ["dash", "dot", "dashdot", "longdash", "longdashdot"];
const GREY = "#8a949e";

// Plotly reads tags in text, so the user's names are escaped.
const plain = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
const label = (axis) => plain(axis.name + (axis.unit ? ` [${axis.unit}]` : ""));
const known = (values) => values.filter((value) => value !== null);
const extent = (values) => known(values).reduce(
    ([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);

function axisLayout(axis, values) {
  const layout = {title: {text: label(axis), standoff: 8}, automargin: true, zeroline: false,
                  showline: true, linecolor: GREY, ticks: "outside", exponentformat: "power",
                  minexponent: 6, type: axis.log ? "log" : "linear"};
  const [low, high] = extent(values);
  if (axis.log && high < 100 * low) {
    Object.assign(layout, {tickformat: ",.4~r"}, high < 8 * low ? {nticks: 6} : {dtick: "D2"});
  } else if (axis.log) {
    Object.assign(layout, {minexponent: 3, dtick: Math.ceil(Math.log10(high / low) / 8) || 1});
  }
  return layout;
}

// A few wild values must not use up the colour scale.
function colourRange(values, diverging, notes) {
  const sorted = Float64Array.from(known(values)).sort();
  const cut = Math.floor(sorted.length / 100);
  const last = sorted.length - 1;
  const wild = sorted[last] - sorted[0] > 2 * (sorted[last - cut] - sorted[cut]) &&
               sorted[last - cut] > sorted[cut];
  if (wild) {
    notes.push("The colour scale leaves out the highest and lowest 1% of values.");
  }
  const [low, high] = wild ? [sorted[cut], sorted[last - cut]] : [sorted[0], sorted[last]];
  const reach = Math.max(-low, high);
  return diverging ? [-reach, reach] : [low, high];
}

function colourAxis(axis, values, diverging, notes) {
  const [cmin, cmax] = colourRange(values, diverging, notes);
  const title = {text: (axis.log ? "log₁₀ of " : "") + label(axis), side: "right"};
  return {cmin, cmax, colorscale: diverging ? DIVERGING : "Viridis",
          colorbar: {title, thickness: 14, outlinewidth: 0, exponentformat: "power",
                     minexponent: 6}};
}

// One closed outline for each unbroken stretch of a band.
function bandTrace(curve, colour) {
  const x = [];
  const y = [];
  let stretch = [];
  for (let i = 0; i <= curve.x.length; ++i) {
    if (i < curve.x.length && ![curve.x[i], curve.low[i], curve.high[i]].includes(null)) {
      stretch.push(i);
      continue;
    }
    const back = [...stretch].reverse();
    x.push(...stretch.concat(back).map((k) => curve.x[k]), null);
    y.push(...stretch.map((k) => curve.low[k]), ...back.map((k) => curve.high[k]), null);
    stretch = [];
  }
  return {x, y, mode: "none", fill: "toself", fillcolor: colour + "33", hoverinfo: "skip",
          showlegend: false};
}

function curveTraces(curve, index) {
  const colour = COLOURS[index % COLOURS.length];
  const trace = {name: plain(curve.name), y: curve.y, legendgroup: String(index),
                 x: curve.labels.length ? curve.labels.map(plain) : curve.x};
  const banded = curve.low.length > 0 && curve.high.length > 0;
  if (curve.style === "line" || curve.style === "dashed") {
    const dash = curve.style === "dashed" ? DASHES[index % DASHES.length] : "solid";
    const line = {...trace, mode: curve.y.length > 1 ? "lines" : "markers",
                  line: {color: colour, dash, width: dash === "solid" ? 2.2 : 1.5}};
    return banded ? [{...bandTrace(curve, colour), legendgroup: trace.legendgroup}, line] : [line];
  }
  if (banded) {
    trace.error_y = {array: curve.high.map((high, i) => high - curve.y[i]), thickness: 1.2,
                     arrayminus: curve.low.map((low, i) => curve.y[i] - low), width: 3,
                     color: curve.style === "bars" ? "#1c2530" : colour};
  }
  const size = curve.y.length > 200 ? 3.5 : 7;
  return [curve.style === "bars" ? {...trace, type: "bar", marker: {color: colour}}
                                 : {...trace, mode: "markers", marker: {color: colour, size}}];
}

// Several sets of points, each followed by a line, are readings and their model. A pair shares
// its colour and its place in the legend.
function arePairs(curves) {
  return curves.length > 2 && curves.length % 2 === 0 &&
         curves.every((curve, k) => curve.style === (k % 2 ? "line" : "markers"));
}

function plot(figure, notes) {
  const {curves} = figure;
  let data = curves.flatMap(curveTraces);
  if (arePairs(curves)) {
    notes.push("Each line is the model for the points of its colour.");
    data = curves.flatMap((curve, k) => curveTraces(curve, Math.floor(k / 2)).map(
        (trace) => (k % 2 ? {...trace, showlegend: false} : trace)));
  }
  // Lines are drawn last, and many points beneath them are pale.
  const isPoints = (trace) => trace.mode === "markers";
  if (data.some((trace) => trace.mode === "lines")) {
    const crowded = data.filter(isPoints).reduce((count, trace) => count + trace.y.length, 0) > 100;
    data.forEach((trace, k) => Object.assign(trace, {legendrank: k + 1},
                                             crowded && isPoints(trace) ? {opacity: 0.3} : {}));
    const layer = (trace) => (trace.fill ? 0 : isPoints(trace) ? 1 : 2);
    data.sort((a, b) => layer(a) - layer(b));
  }
  if (curves.some((curve) => curve.low.length) && !figure.caption.includes("95%")) {
    notes.push(`${curves.some((curve) => curve.low.length && curve.style === "line")
                      ? "Shading shows" : "Error bars show"} the 95% band.`);
  }
  const xaxis = axisLayout(figure.xAxis, curves.flatMap((curve) => curve.x));
  const yaxis = axisLayout(figure.yAxis, curves.flatMap((curve) => curve.y));
  const layout = {xaxis, yaxis, showlegend: curves.length > 1,
                  legend: {orientation: "h", x: 0, y: 1.01, yanchor: "bottom", font: {size: 11},
                           traceorder: "normal"}};
  if (figure.equal) {
    yaxis.scaleanchor = "x";
  }
  if (curves.some((curve) => curve.labels.length)) {
    xaxis.type = "category";
  } else if (!figure.xAxis.log && curves.every((curve) => curve.x.every(
                 (x) => Number.isInteger(x) && Math.abs(x) < 8))) {
    xaxis.dtick = 1;
  }
  if (!curves.every((curve) => curve.style === "bars" && curve.labels.length)) {
    return {data, layout};
  }
  // Named bars lie on their side, so that their names can be read.
  return {data: data.map(({x, y, error_y, ...trace}) => (
              {...trace, x: y, y: x, error_x: error_y ?? {}, orientation: "h"})),
          layout: {...layout, xaxis: yaxis, yaxis: {...xaxis, autorange: "reversed"}}};
}

// Paints scattered points into pixels. A pixel takes the nearest point, if one is near.
function rasterised({x, y, values, equal}) {
  const [[left, right], [bottom, top]] = [extent(x), extent(y)];
  const [width, height] = [right - left || 1, top - bottom || 1];
  const shape = equal ? Math.min(Math.max(width / height, 0.02), 50) : 1.5;
  const [columns, rows] = [shape, 1 / shape].map((side) => Math.round(360 * Math.sqrt(side)));
  const [dx, dy] = [width / (columns - 1), height / (rows - 1)];
  const reach = Math.min(Math.max(1.2 * Math.sqrt(columns * rows / x.length), 1.5), 14);
  const z = new Array(rows * columns).fill(null);
  const nearest = new Float32Array(rows * columns).fill(reach);
  values.forEach((value, k) => {
    const [u, v] = [(x[k] - left) / dx, (y[k] - bottom) / dy];
    for (let j = Math.max(Math.ceil(v - reach), 0); j <= Math.min(v + reach, rows - 1); ++j) {
      for (let i = Math.max(Math.ceil(u - reach), 0); i <= Math.min(u + reach, columns - 1); ++i) {
        const distance = Math.hypot(i - u, j - v);
        if (distance < nearest[j * columns + i]) {
          nearest[j * columns + i] = distance;
          z[j * columns + i] = value;
        }
      }
    }
  });
  return {x: Array.from({length: columns}, (_, i) => left + i * dx),
          y: Array.from({length: rows}, (_, j) => bottom + j * dy), values: z};
}

function mapTrace(figure) {
  if (figure.scattered && figure.x.length < 200) {
    return {x: figure.x, y: figure.y, mode: "markers",
            marker: {size: 11, color: figure.values, coloraxis: "coloraxis",
                     line: {color: GREY, width: 1}},
            hovertemplate: "%{marker.color:.4~g} at (%{x:.4~g}, %{y:.4~g})<extra></extra>"};
  }
  const {x, y, values} = figure.scattered ? rasterised(figure) : figure;
  const z = y.map((_, row) => values.slice(row * x.length, (row + 1) * x.length));
  return {type: "heatmap", x, y, z, coloraxis: "coloraxis", hoverongaps: false,
          hovertemplate: "%{z:.4~g} at (%{x:.4~g}, %{y:.4~g})<extra></extra>"};
}

function map(figure, notes, pageWidth) {
  if (figure.valueAxis.log) {
    figure.values = figure.values.map((value) => (value > 0 ? Math.log10(value) : null));
  }
  const {x, y} = figure;
  const xaxis = {...axisLayout(figure.xAxis, x), showgrid: false, constrain: "domain"};
  const yaxis = {...axisLayout(figure.yAxis, y), showgrid: false, constrain: "domain",
                 autorange: figure.downwards ? "reversed" : true};
  const [[left, right], [bottom, top]] = [extent(x), extent(y)];
  let height = 400;
  if (figure.equal) {
    yaxis.scaleanchor = "x";
    height = Math.min(Math.max((pageWidth - 170) * (top - bottom) / (right - left) + 80, 240), 400);
  }
  if (figure.yAxis.unit === "°" && top - bottom > 180) {
    yaxis.dtick = 90;
  }
  return {
    data: [mapTrace(figure)],
    layout: {xaxis, yaxis,
             coloraxis: colourAxis(figure.valueAxis, figure.values, figure.diverging, notes)},
    height,
  };
}

const boundsOf = (grids) => [0, 1, 2].map((axis) => extent(grids.flatMap((g) => g.xyz[axis])));

// The box round the coloured grids, with a margin wherever the rest of the part gives context.
function viewBox(coloured, grids) {
  const [own, all] = [boundsOf(coloured), boundsOf(grids)];
  const size = Math.max(...own.map(([low, high]) => high - low)) ||
               Math.max(...all.map(([low, high]) => high - low)) || 1;
  return own.map(([low, high], axis) => [Math.max(low - size / 4, all[axis][0]) - size / 50,
                                         Math.min(high + size / 4, all[axis][1]) + size / 50]);
}

const pathOf = (grid, axis) => grid.segments.flatMap(
    (point, k) => (k % 2 ? [grid.xyz[axis][point], null] : [grid.xyz[axis][point]]));

function solidTraces(grid, coloured) {
  const [x, y, z] = grid.xyz;
  const common = {name: plain(grid.name), x, y, z, showlegend: false};
  if (!grid.triangles.length) {
    const marker = {size: 3, color: grid.values, coloraxis: "coloraxis"};
    return coloured ? [{...common, type: "scatter3d", mode: "markers", marker}] : [];
  }
  // A face with a missing value cannot be coloured, and is left open.
  const faces = [];
  for (let k = 0; k < grid.triangles.length; k += 3) {
    const face = grid.triangles.slice(k, k + 3);
    if (!coloured || face.every((point) => grid.values[point] !== null)) {
      faces.push(face);
    }
  }
  const [i, j, k] = [0, 1, 2].map((corner) => faces.map((face) => face[corner]));
  const look = coloured
      ? {intensity: grid.values.map((value) => value ?? 0), coloraxis: "coloraxis",
         hovertemplate: "%{intensity:.4~g}"}
      : {color: GREY, opacity: 0.15, hoverinfo: "skip"};
  return [{...common, type: "mesh3d", i, j, k, ...look,
           lighting: {ambient: 0.92, diffuse: 0.1, specular: 0, facenormalsepsilon: 0,
                      vertexnormalsepsilon: 0}}];
}

// Dots along each segment, close enough to merge at the size drawn.
function flatDots(grid, spacing) {
  const columns = [grid.xyz[0], grid.xyz[1], grid.values];
  const dots = columns.map((column) => (grid.segments.length ? [] : [...column]));
  for (let k = 0; k < grid.segments.length; k += 2) {
    const [a, b] = [grid.segments[k], grid.segments[k + 1]];
    const length = Math.hypot(columns[0][b] - columns[0][a], columns[1][b] - columns[1][a]);
    const steps = Math.min(Math.ceil(length / spacing), 200) || 1;
    for (let step = 0; step <= steps && grid.values[a] !== null && grid.values[b] !== null; ++step) {
      columns.forEach((c, n) => dots[n].push(c[a] + (c[b] - c[a]) * step / steps));
    }
  }
  return dots;
}

function flatTraces(grid, coloured, spacing) {
  const common = {name: plain(grid.name), showlegend: false};
  if (!coloured) {
    return [{...common, x: pathOf(grid, 0), y: pathOf(grid, 1), mode: "lines", hoverinfo: "skip",
             line: {color: GREY, width: 1}}];
  }
  const [x, y, color] = flatDots(grid, spacing);
  return [{...common, x, y, mode: "markers", hovertemplate: "%{marker.color:.4~g}",
           marker: {size: 6, color, coloraxis: "coloraxis"}}];
}

function view(figure, notes) {
  const grids = JSON.parse(document.getElementById("grids").textContent);
  const coloured = grids.filter((grid) => grid.field === figure.valueAxis.name);
  const ordered = [...grids.filter((grid) => !coloured.includes(grid)), ...coloured];
  const box = viewBox(coloured, grids);
  const sizes = box.map(([low, high]) => high - low);
  const longest = Math.max(...sizes);
  const coloraxis = colourAxis(figure.valueAxis, coloured.flatMap((g) => g.values), false, notes);
  const [xaxis, yaxis, zaxis] = box.map((range, axis) => (
    {title: {text: `${"xyz"[axis]} [mm]`}, range, zeroline: false, showspikes: false}));
  const flat = grids.every((grid) => grid.xyz[2].every((z) => z === 0));
  if (flat && !coloured.some((grid) => grid.triangles.length)) {
    return {data: ordered.flatMap((g) => flatTraces(g, coloured.includes(g), longest / 250)),
            layout: {xaxis: {...xaxis, automargin: true},
                     yaxis: {...yaxis, automargin: true, scaleanchor: "x"}, coloraxis}};
  }
  notes.push("Drag to turn it.");
  // As large as fits, by the width and the height that the box has from the camera.
  const [a, b, c] = sizes;
  const scale = flat ? Math.min(2.4 / a, 1.5 / b)
                     : Math.min(1.7 / (0.9 * a + 0.4 * b), 1.3 / (0.2 * a + 0.4 * b + c));
  const [x, y, z] = sizes.map((size) => scale * size);
  [xaxis, yaxis, zaxis].forEach((axis, k) => Object.assign(axis, {
    nticks: Math.ceil(1 + 5 * sizes[k] / longest), tickfont: {size: 10},
    visible: sizes[k] > longest / 8}));
  const eye = flat ? {x: 0, y: -0.01, z: 2.4} : {x: -0.9, y: -2.1, z: 1};
  const center = {x: 0, y: 0, z: flat ? 0 : -0.15};
  return {data: ordered.flatMap((grid) => solidTraces(grid, coloured.includes(grid))),
          layout: {scene: {xaxis, yaxis, zaxis, aspectratio: {x, y, z}, camera: {eye, center}}, coloraxis,
                   margin: {l: 0, r: 0, t: 24, b: 0}}};
}

async function loadPlotly() {
  const bytes = Uint8Array.from(atob(document.getElementById("plotly").textContent),
                                (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const script = document.createElement("script");
  script.textContent = await new Response(stream).text();
  document.head.append(script);
}

async function draw(drawing) {
  const frame = drawing.parentElement;
  const figure = JSON.parse(frame.querySelector("script").textContent);
  const values = figure.values ?? figure.curves?.flatMap((curve) => curve.y);
  if (values && !known(values).length) {
    drawing.replaceWith("There are no values to show.");
    return;
  }
  const notes = [];
  figure.caption = frame.querySelector("figcaption").textContent;
  const filename = frame.querySelector("h3").textContent;
  // A view in 3D is drawn in pixels, which SVG would only wrap.
  const saveAsSvg = {name: "Save as SVG", icon: Plotly.Icons.disk,
                     click: () => Plotly.downloadImage(drawing, {format: "svg", filename})};
  const {data, layout, height} = {plot, map, view}[figure.kind](figure, notes, drawing.clientWidth);
  drawing.style.height = `${height || 400}px`;
  frame.querySelector("figcaption").append(" " + notes.join(" "));
  await Plotly.newPlot(
      drawing, data,
      {margin: {l: 60, r: 20, t: 12, b: 48}, font: {family: "system-ui, sans-serif"}, ...layout},
      {responsive: true, displaylogo: false, scrollZoom: false,
       modeBarButtonsToRemove: ["select2d", "lasso2d"],
       modeBarButtonsToAdd: layout.scene ? [] : [saveAsSvg],
       toImageButtonOptions: {scale: 3, filename}});
}

async function drawAll() {
  const plotly = loadPlotly();
  for (const drawing of document.querySelectorAll(".drawing")) {
    try {
      await plotly;
      await draw(drawing);
    } catch (error) {
      drawing.textContent = "This browser could not draw the figure. Try a current one.";
      console.error(error);
    }
    await new Promise((resume) => setTimeout(resume));
  }
  document.body.dataset.drawn = "yes";
}

drawAll();
