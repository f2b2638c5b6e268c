// Tables travel as packed columns. See `packed` in canvas.py.

function unpackColumn({ text, values, bytes, flags, numbers }) {
  // A buffer need not be aligned, so it is copied before it is read as numbers.
  const typed = (Type, view) => new Type(view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength));
  if (text) return text;
  if (values) return Array.from(typed(Uint16Array, bytes), (code) => values[code]);
  if (flags) return typed(Uint8Array, flags);
  return typed(Float64Array, numbers);
}

/** Turn a table's packed columns into one object for each row. */
function unpack(table) {
  const rows = [];
  for (const [name, packed] of Object.entries(table)) {
    unpackColumn(packed).forEach((value, row) => {
      rows[row] ??= {};
      rows[row][name] = value;
    });
  }
  return rows;
}
