// The tables of metrics, with a few columns each so that nothing wraps.
// A format for a column, whose decimals give its middle value three digits.
function alike(values) {
  const sizes = values.filter(value => value).map(Math.abs).sort((a, b) => a - b), size = Math.max(sizes[sizes.length >> 1] ?? 1, (sizes.at(-1) ?? 0) / 100);
  const decimals = Math.max(size < 1000 ? 1 : 0, 2 - Math.floor(Math.log10(size)));
  return value => value === null ? '–' : decimals > 6 ? value.toExponential(2) : value.toFixed(decimals);
}

// Each key is a heading followed by a text for every row. A metric's values are a number, or a median and its range, for every row.
function addTables(keys, metrics, valuesOf, what) {
  const COLUMNS = 6, rows = keys[0].length - 1, parent = rows > 40 ? add(byId('tables'), 'details') : byId('tables');
  if (rows > 40) add(parent, 'summary', `${rows} ${what}s`);
  for (let first = 0; first < metrics.length; first += COLUMNS) {
    const table = add(add(parent, 'div', undefined, 'scroll'), 'table'), lines = keys[0].map(() => add(table, 'tr'));
    keys.forEach(key => key.forEach((text, row) => add(lines[row], row ? 'td' : 'th', text)));
    for (const metric of metrics.slice(first, first + COLUMNS)) {
      const values = valuesOf(metric), format = alike(values.map(([middle]) => middle));
      add(add(lines[0], 'th', metric.name), 'div', metric.unit, 'aside');
      values.forEach(([middle, low, high], row) => {
        const cell = add(lines[row + 1], 'td', format(middle));
        if (low !== undefined && middle !== null) add(cell, 'span', ` (${format(low)} to ${format(high)})`, 'aside');
      });
    }
  }
}

function showPlaces() {
  byId('table-title').textContent = data.isStudy ? 'Metrics: median, and 5 to 95 %' : 'Metrics';
  for (const kind of ['probe', 'pair', 'chamber', 'compartment', 'link'].filter(kind => data.places[kind])) {
    addTables([[kind, ...data.places[kind]]], data.metrics.filter(metric => metric.of === kind), metric => metric.values, kind);
  }
}

// A sweep lists its members, at the place that is chosen.
function showMembers(kind, place) {
  byId('table-title').textContent = `The members at ${data.places[kind][place]}`;
  byId('tables').replaceChildren();
  addTables([data.listed[0].map((_, row) => row ? row - 1 : 'member'), ...data.listed], data.metrics.filter(metric => metric.of === kind),
    metric => metric.places[place].members.map(value => [value]), 'member');
}

