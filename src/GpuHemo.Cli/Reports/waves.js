// Waves: one line, a median with its band, or the members of a sweep overlaid.
const chosenFamily = () => Math.max(0, byId('sweep').selectedIndex), chosenSweep = () => data.sweeps[chosenFamily()];
const memberColour = m => colourAt(0.92 * m / Math.max(1, chosenSweep().labels.length - 1));

function plotWave(target, lines, wave, colour) {
  const sweep = chosenSweep(), mode = data.time.length > 1 ? 'lines' : 'markers';
  if (sweep) {
    plot(target, lines.map((y, m) => ({ x: sweep.times[m], y, mode, name: plain(sweep.labels[m]), line: { color: memberColour(m), width: 1.5 } })), 'time (s)', titled(wave));
    return;
  }
  const [middle, low, high] = lines, x = data.time, edge = { x, mode: 'lines', line: { width: 0 }, hoverinfo: 'y' };
  const band = low ? [{ ...edge, y: low }, { ...edge, y: high, fill: 'tonexty', fillcolor: `${colour}33` }] : [];
  plot(target, [...band, { x, y: middle, mode, line: { color: colour, width: 2 }, hoverinfo: 'x+y' }], 'time (s)', titled(wave));
}

// Fills in the legend of a sweep, and returns what a caption should say of the lines.
function explainLines(legend) {
  const sweep = chosenSweep();
  legend.replaceChildren();
  if (!sweep) return data.isStudy ? 'Median and 5–95 % band at each phase of the cycle, against the mean time.' : '';
  add(legend, 'b', `${sweep.name}:`);
  sweep.labels.forEach((label, m) => {
    const entry = add(legend, 'span');
    add(entry, 'i').style.background = memberColour(m);
    entry.append(label);
  });
  return `A line for each of ${sweep.labels.length} members${sweep.held && ` with ${sweep.held}`}.`;
}

function showWaves(probe) {
  const velocity = data.keptWaves ? ' The velocity is Q/A, from a sample of the members.' : ' The velocity is the median flow over the median area.';
  byId('waves-title').textContent = `Waveforms at ${probes[probe]}`;
  byId('waves-caption').textContent = explainLines(byId('legend')) + (data.isStudy && !chosenSweep() ? velocity : '');
  data.waves.forEach((wave, w) => plotWave(byId(wave.name), wave.lines[chosenFamily()][probe], wave, [RED, BLUE, TEAL, SLATE][w]));
}
