
// A fit: its tables, each wave against its measurement with the residuals below, and each prior against its posterior.

function showFittedWave(figure, wave) {
  add(figure, 'h2', `${wave.name[0].toUpperCase()}${wave.name.slice(1)}${wave.isFitted ? '' : ', predicted and not fitted'}`);
  const [above, below] = [add(figure, 'div', undefined, 'plot'), add(figure, 'div', undefined, 'plot low')], x = wave.time;
  const range = [x[0], x.at(-1)], dots = { x, mode: 'markers', marker: { size: 4, color: SLATE } };
  return () => {
    plot(above, [{ ...dots, y: wave.measured, name: 'measured' }, { x, y: wave.predicted, name: 'best fit', mode: 'lines', line: { color: RED, width: 2 } }],
      '', titled({ name: wave.name.split(' ')[0], unit: wave.unit }), { x: { range }, showlegend: true, legend: { x: 1, y: 1, xanchor: 'right' }, margin: { l: 60, r: 14, t: 10, b: 24 } });
    plot(below, [{ ...dots, y: wave.measured.map((value, i) => value - wave.predicted[i]) }], 'time (s)', titled({ name: 'residual', unit: wave.unit }), {
      x: { range }, y: { zeroline: true },
      shapes: [{ type: 'rect', xref: 'paper', x0: 0, x1: 1, y0: -wave.sd, y1: wave.sd, fillcolor: `${RED}18`, line: { width: 0 }, layer: 'below' }],
    });
  };
}

function showDensities(target, parameter) {
  const outline = ({ edges, heights }) => ({ x: edges.flatMap(edge => [edge, edge]), y: [0, ...heights.flatMap(height => [height, height]), 0] });
  const area = (curve, colour) => ({ ...outline(curve), mode: 'lines', fill: 'tozeroy', fillcolor: `${colour}55`, line: { color: colour, width: 1 }, hoverinfo: 'x' });
  const [low, high] = [parameter.prior.edges[0], parameter.prior.edges.at(-1)], tickvals = [];
  for (let power = Math.floor(Math.log10(low)); parameter.isLogarithmic && 10 ** power <= high; power++) {
    tickvals.push(...(high > 200 * low ? [1] : [1, 2, 5]).map(digit => Number(`${digit}e${power}`)));
  }
  plot(target, [area(parameter.prior, '#aab4c0'), area(parameter.posterior, BLUE), { x: [parameter.best, parameter.best], y: [0, 1.08], mode: 'lines', line: { color: RED, width: 1 } }],
    titled(parameter), '', { x: parameter.isLogarithmic ? { type: 'log', tickvals, ticktext: tickvals.map(String) } : {}, y: { visible: false }, margin: { l: 14, r: 14, t: 10, b: 46 } });
}

function showFit() {
  if (!data.fit) return;
  byId('fit').hidden = false;
  for (const rows of data.fit.tables) {
    const table = add(add(byId('fit-tables'), 'div', undefined, 'scroll'), 'table');
    rows.forEach((cells, r) => {
      const row = add(table, 'tr');
      cells.forEach(cell => add(row, r ? 'td' : 'th', cell));
    });
  }
  // Every plot has its place before any is drawn, so that each finds its width.
  data.fit.waves.map(wave => showFittedWave(add(byId('fit-waves'), 'figure'), wave)).forEach(draw => draw());
  data.fit.parameters.map(() => add(byId('densities'), 'div', undefined, 'plot')).forEach((target, p) => showDensities(target, data.fit.parameters[p]));
}
