export interface Tile {
  readonly label: string;
  readonly value: string;
  readonly detail?: string;
  /** A definition, shown on pointing. */
  readonly meaning?: string;
}

/** The few numbers that answer a view's question. */
export function Tiles({ tiles }: { tiles: readonly Tile[] }) {
  if (tiles.length === 0) return null;
  return (
    <dl class="tiles">
      {tiles.map(({ label, value, detail, meaning }) => (
        <div key={label} class="card" title={meaning}>
          <dt>{label}</dt>
          <dd class="value">{value}</dd>
          <dd class="detail">{detail}</dd>
        </div>
      ))}
    </dl>
  );
}

export interface TableData {
  readonly title: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

export function Table({ title, header, rows }: TableData) {
  return (
    <section class="card table">
      <h3>{title}</h3>
      <table>
        <thead>
          <tr>
            {header.map((name) => (
              <th key={name}>{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((cells, row) => (
            <tr key={row}>
              {cells.map((cell, column) => (
                <td key={column}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}
