// With no room for its columns, a table becomes a list, and each cell shows its column's name.

export function labelCells(table) {
  const names = [...table.tHead.rows[0].cells].map((cell) => cell.textContent);
  for (const row of table.tBodies[0].rows) {
    for (const cell of row.cells) cell.dataset.label ??= names[cell.cellIndex];
  }
}
