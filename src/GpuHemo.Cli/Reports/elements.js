// The compartments and links: pressure–volume loops, and the waves of one element at a time.
const linesOf = (element, w) => element.waves[w].lines[chosenFamily()];

// From the highest pressure down.
function chambers() {
  const peak = element => Math.max(...linesOf(element, 0)[0]);
  return data.elements.filter(element => element.kind === 'chamber').sort((a, b) => peak(b) - peak(a));
}

// A run or a study shows a loop for each chamber, and a sweep one for each member, of one chamber.
function showLoops(chosen) {
  const all = chambers(), sweep = chosenSweep(), one = all.includes(chosen) ? chosen : all[0], colours = [RED, BLUE, '#e08214', '#5aae61'];
  const closed = line => data.repeats ? [...line, line[0]] : line;
  const loop = (chamber, m, name, color) => ({ x: closed(linesOf(chamber, 1)[m]), y: closed(linesOf(chamber, 0)[m]), mode: 'lines', name: plain(name), line: { color, width: 2 } });
  const loops = sweep ? sweep.labels.map((label, m) => loop(one, m, label, memberColour(m))) : all.map((chamber, c) => loop(chamber, 0, chamber.name, colours[c]));
  byId('loops-caption').textContent = sweep ? `Each member's loop in ${one.name}, with the colours of the waves.` : data.isStudy ? 'Median pressure against median volume at each phase of the cycle.' : '';
  plot(byId('loops'), loops, titled(one.waves[1]), titled(one.waves[0]),
    { x: { range: [0, 1.05 * Math.max(...loops.flatMap(each => each.x))] }, y: { rangemode: 'tozero' }, showlegend: !sweep });
}

function showElement(index = byId('element').selectedIndex) {
  const element = data.elements[index];
  byId('element').selectedIndex = index;
  byId('element-caption').textContent = explainLines(byId('element-legend'));
  ['element-first', 'element-second'].forEach((id, w) => {
    byId(id).hidden = w >= element.waves.length;
    if (w < element.waves.length) plotWave(byId(id), linesOf(element, w), element.waves[w], element.waves[w].name === 'pressure' ? RED : BLUE);
  });
  if (chambers().length) showLoops(element);
}

function showElements() {
  if (!data.elements.length) return;
  byId('elements').hidden = false;
  byId('loops-figure').hidden = !chambers().length;
  data.elements.forEach(element => add(byId('element'), 'option', `${element.name} (${element.kind})`));
  ['element', 'sweep'].forEach(id => byId(id).addEventListener('change', () => showElement()));
  showElement(Math.max(0, data.elements.indexOf(chambers()[0])));
}

