
// The page around the diagram: the trust box, the plots and the tables.

const byId = id => document.getElementById(id);
const data = JSON.parse(byId('data').textContent);
const probes = data.places.probe ?? [];
const RED = '#b2182b', BLUE = '#2166ac', SLATE = '#4a6079', TEAL = '#1b7f79';

// Plotly reads a subset of HTML in its labels.
const plain = text => text.replace(/&/g, '&amp;').replace(/</g, '&lt;').replace(/>/g, '&gt;');
const titled = item => item.unit ? `${item.name} (${item.unit})` : item.name;
const short = value => value === null ? '–' : String(Number(value.toPrecision(Math.abs(value) >= 100 ? 4 : 3)));

function add(parent, tag, text, className) {
  const node = parent.appendChild(document.createElement(tag));
  if (text !== undefined) node.textContent = text;
  if (className) node.className = className;
  return node;
}

function plot(target, traces, xTitle, yTitle, { x = {}, y = {}, ...layout } = {}) {
  const axis = (title, extra) => ({ title: { text: plain(title), standoff: 6, font: { size: 13 } }, automargin: true, ticks: 'outside', showline: true, zeroline: false, gridcolor: '#edf0f3', ...extra });
  Plotly.react(target, traces, {
    font: { family: 'Helvetica, Arial, sans-serif', size: 13, color: '#1c2430' }, margin: { l: 60, r: 14, t: 10, b: 46 }, showlegend: false,
    xaxis: axis(xTitle, x), yaxis: axis(yTitle, y), ...layout,
  }, { displaylogo: false, responsive: true, toImageButtonOptions: { format: 'svg' } });
}

function showTrust() {
  byId('name').textContent = data.name;
  byId('outcome').textContent = `${data.outcome}.`;
  byId('error').textContent = data.error;
  byId('facts').textContent = [...data.facts.map(fact => fact.join(': ')), ...data.omissions].join(' · ');
  byId('trust').className = data.warnings.length ? 'doubtful' : '';
  data.warnings.forEach(warning => add(byId('warnings'), 'li', warning));
  data.failures.forEach(failure => add(byId('failures'), 'li', failure));
}

function showRanking({ isSobol, names, bars }, metric) {
  const rows = names.map((_, i) => i);
  plot(byId('ranking'), bars.map((bar, b) => ({
    type: 'bar', orientation: 'h', name: bar.label, y: rows, x: bar.values, marker: { color: [BLUE, '#92c5de'][b] },
    error_x: bar.high ? { array: bar.high.map((high, i) => high - bar.values[i]), thickness: 1, width: 2, color: '#1c2430' } : {},
  })), isSobol ? 'Sobol index, with 95 % interval' : titled({ name: 'elementary effect', unit: metric.unit }), '', {
    y: { autorange: 'reversed', tickvals: rows, ticktext: names.map(plain), showgrid: false }, showlegend: true, legend: { x: 1, y: 0, xanchor: 'right' },
  });
}

// Levels that span a factor of 30 or more get a logarithmic axis.
const scaleOf = ({ levels }) => levels[0] > 0 && levels.at(-1) >= 30 * levels[0] ? { type: 'log', dtick: 1 } : {};

function showStudy(metric, place, placeName) {
  const { histogram, curves, map, ranking } = metric.places[place], [across, up] = data.parameters;
  byId('study').hidden = false;
  byId('ranking').hidden = !ranking;
  byId('map').hidden = !map;
  byId('histogram').hidden = !histogram;
  byId('study').className = data.listed ? 'sweep' : '';
  byId('study-title').textContent = `${metric.name[0].toUpperCase()}${metric.name.slice(1)} at ${placeName}`;
  const centres = histogram?.counts.map((_, bin) => histogram.start + (bin + 0.5) * histogram.width);
  if (histogram) plot(byId('histogram'), [{ type: 'bar', x: centres, y: histogram.counts, marker: { color: SLATE } }], titled(metric), 'members', { bargap: 0.05 });
  if (ranking) showRanking(ranking, metric);
  if (map) {
    const z = up.levels.map((_, row) => map.slice(row * across.levels.length, (row + 1) * across.levels.length));
    const colorbar = { title: { text: plain(titled(metric)), side: 'right' }, thickness: 14 };
    plot(byId('map'), [{ type: 'heatmap', x: across.levels, y: up.levels, z, colorscale: 'Viridis', colorbar }], titled(across), titled(up), { x: scaleOf(across), y: scaleOf(up) });
  }
  const all = curves.flat().filter(value => value !== null), room = 0.08 * (Math.max(...all) - Math.min(...all));
  const range = room > 0 ? { range: [Math.min(...all) - room, Math.max(...all) + room] } : {};
  curves.forEach((y, p) => plot(byId('curves').children[p], [{ x: data.parameters[p].levels, y, mode: 'lines+markers', line: { color: SLATE }, marker: { size: 5 } }],
    titled(data.parameters[p]), titled(metric), { x: scaleOf(data.parameters[p]), y: range }));
}

function showFamilies(title, x, xTitle, names, families, mode) {
  add(byId('extras'), 'h2', title + (data.isStudy ? ', first valid member' : ''));
  const row = add(byId('extras'), 'div', undefined, 'columns'), targets = families.map(() => add(row, 'div', undefined, 'plot'));
  families.forEach(([yTitle, lines], f) => plot(targets[f],
    lines.map((y, i) => ({ x, y, mode, name: plain(names[i]), line: { color: colourAt(0.9 * i / Math.max(1, lines.length - 1)) } })), xTitle, yTitle, { showlegend: true }));
}

const paint = drawNetwork(byId('network'), data.network, probes, (probe, vessel) => {
  if (probe !== undefined) byId('probe').selectedIndex = probe;
  update();
  if (probe === undefined) byId('network-caption').textContent = `For the waves in ${vessel}, list it under probes in the case.`;
}, (name, isLink) => {
  const index = data.elements.findIndex(element => element.name === name && (element.kind === 'link') === isLink);
  if (index >= 0) showElement(index);
});

// Returns whether any vessel is left grey.
function showColours(metric, probe) {
  const { colours, name, unit } = metric.colours ? metric : data.metrics[0], known = colours.filter(value => value !== null);
  const [low, high] = known.length ? [Math.min(...known), Math.max(...known)] : [null, null];
  paint(colours, low, high, unit, probe);
  byId('network-title').textContent = `${data.isStudy ? 'Median ' + name : name[0].toUpperCase() + name.slice(1)} in each vessel`;
  byId('low').textContent = short(low);
  byId('high').textContent = `${short(high)} ${unit}`;
  return known.length < colours.length;
}

function update() {
  const metric = data.metrics[byId('metric').selectedIndex], probe = byId('probe').selectedIndex, names = data.places[metric.of], places = byId('place');
  if (places.dataset.of !== metric.of) {
    places.replaceChildren();
    places.dataset.of = metric.of;
    names.forEach(name => add(places, 'option', name));
  }
  byId('place-choice').hidden = metric.of === 'probe' || !data.isStudy;
  const grey = probes.length && showColours(metric, probe), { members } = data.network;
  byId('network-caption').textContent = [
    probes.length && !data.network.hasCoordinates && 'Distance from the inlet runs to the right.',
    members > 1 && `The colours are medians of ${members} members, at the vessels' midpoints.`,
    probes.length && 'Click a probe for its waves.',
    grey && `Grey vessels have no value${members ? '' : '; midpoints: true in the case gives each one'}.`,
    data.network.vessels.some(vessel => vessel.isVein) && 'Veins have a blue edge.',
    data.elements.length && 'Thin lines are links, arrowheads valves, and circles compartments; click one for its waves.',
  ].filter(Boolean).join(' ');
  if (probes.length) showWaves(probe);
  const place = metric.of === 'probe' ? probe : places.selectedIndex;
  if (data.isStudy) showStudy(metric, place, names[place]);
  if (data.listed) showMembers(metric.of, place);
}

showTrust();
data.metrics.forEach(metric => add(byId('metric'), 'option', ['probe', 'pair'].includes(metric.of) ? metric.name : `${metric.name} of a ${metric.of}`));
probes.forEach(name => add(byId('probe'), 'option', name));
data.sweeps.forEach(sweep => add(byId('sweep'), 'option', sweep.name));
byId('sweep-choice').hidden = byId('sweep').length < 2;
['metric', 'probe', 'place', 'sweep'].forEach(id => byId(id).addEventListener('change', update));
['probe-choice', 'waves', 'scale'].forEach(id => { byId(id).hidden = !probes.length; });
byId('metric').selectedIndex = Math.max(0, data.metrics.findIndex(metric => metric.name === (data.time.length > 1 ? 'pulse pressure' : 'mean pressure')));
byId('ramp').style.background = `linear-gradient(to right, ${VIRIDIS.map(c => `rgb(${c})`)})`;
data.parameters.forEach(() => add(byId('curves'), 'div', undefined, 'plot'));
showFit();
update();
showElements();
data.snapshots.forEach(s => showFamilies(`Along ${s.vessel}`, s.positions, 'position (cm)', s.times.map(time => `${time} s`),
  [['pressure (mmHg)', s.pressure], ['flow (ml/s)', s.flow]], 'lines'));
if (data.impedance) {
  showFamilies('Input impedance', data.impedance.frequency, 'frequency (Hz)', data.impedance.inlets,
    [['modulus (mmHg s/ml)', data.impedance.modulus], ['phase (degrees)', data.impedance.phase]], 'lines+markers');
}
if (!data.listed) showPlaces();
