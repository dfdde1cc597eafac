// The waves at a probe: one line, a median with its band, or the members of a sweep overlaid.
function plotBands(target, [middle, low, high], wave, colour) {
  const x = data.time, edge = { x, mode: 'lines', line: { width: 0 }, hoverinfo: 'y' };
  const band = low ? [{ ...edge, y: low }, { ...edge, y: high, fill: 'tonexty', fillcolor: `${colour}33` }] : [];
  plot(target, [...band, { x, y: middle, mode: x.length > 1 ? 'lines' : 'markers', line: { color: colour, width: 2 }, hoverinfo: 'x+y' }], 'time (s)', titled(wave));
}

function showWaves(probe) {
  const { kinds, sweeps } = data.waves, sweep = sweeps[byId('sweep').selectedIndex], legend = byId('legend');
  byId('waves-title').textContent = `Waveforms at ${probes[probe]}`;
  legend.replaceChildren();
  if (!sweep) {
    const velocity = data.keptWaves ? 'The velocity is Q/A, from a sample of the members.' : 'The velocity is the median flow over the median area.';
    byId('waves-caption').textContent = data.isStudy ? `Median and 5–95 % band at each phase of the cycle, against the mean time. ${velocity}` : '';
    kinds.forEach((kind, k) => plotBands(byId(kind.name), kind.bands[probe], kind, [RED, BLUE, TEAL, SLATE][k]));
    return;
  }
  const colours = sweep.labels.map((_, m) => colourAt(0.92 * m / Math.max(1, sweep.labels.length - 1)));
  add(legend, 'b', `${sweep.name}:`);
  sweep.labels.forEach((label, m) => {
    const entry = add(legend, 'span');
    add(entry, 'i').style.background = colours[m];
    entry.append(label);
  });
  byId('waves-caption').textContent = `A line for each of ${sweep.labels.length} members${sweep.held && ` with ${sweep.held}`}.`;
  kinds.forEach((kind, k) => plot(byId(kind.name), sweep.lines[k][probe].map((y, m) => ({
    x: sweep.times[m], y, name: plain(sweep.labels[m]), mode: y.length > 1 ? 'lines' : 'markers', line: { color: colours[m], width: 1.5 },
  })), 'time (s)', titled(kind)));
}
