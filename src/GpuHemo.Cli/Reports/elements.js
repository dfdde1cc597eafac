
// The compartments and links: pressure–volume loops, and the waves of one element at a time.

function showElement(index) {
  const element = data.elements[index];
  byId('element').selectedIndex = index;
  ['element-first', 'element-second'].forEach((id, w) => {
    byId(id).hidden = w >= element.waves.length;
    if (w < element.waves.length) plotBands(byId(id), element.waves[w].bands, element.waves[w], element.waves[w].name === 'pressure' ? RED : BLUE);
  });
}

function showElements() {
  if (!data.elements.length) return;
  byId('elements').hidden = false;
  data.elements.forEach(element => add(byId('element'), 'option', `${element.name} (${element.kind})`));
  byId('element').addEventListener('change', () => showElement(byId('element').selectedIndex));
  const chambers = data.elements.filter(element => element.kind === 'chamber'), closed = wave => [...wave.bands[0], ...data.repeats ? [wave.bands[0][0]] : []];
  const peak = element => Math.max(...element.waves[0].bands[0]), colours = [RED, BLUE, '#e08214', '#5aae61'];
  chambers.sort((a, b) => peak(b) - peak(a));
  byId('loops-figure').hidden = !chambers.length;
  showElement(Math.max(0, data.elements.indexOf(chambers[0])));
  if (!chambers.length) return;
  byId('loops-caption').textContent = data.isStudy ? 'Median pressure against median volume at each phase of the cycle.' : '';
  plot(byId('loops'), chambers.map((chamber, c) => ({
    x: closed(chamber.waves[1]), y: closed(chamber.waves[0]), mode: 'lines', name: plain(chamber.name), line: { color: colours[c], width: 2 },
  })), titled(chambers[0].waves[1]), titled(chambers[0].waves[0]), { x: { range: [0, 1.05 * Math.max(...chambers.flatMap(chamber => chamber.waves[1].bands[0]))] }, y: { rangemode: 'tozero' }, showlegend: true });
}
