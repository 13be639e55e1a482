import type { ReactNode } from "react";

export interface Column<T> {
  title: string;
  cell: (row: T) => ReactNode;
  /** For numbers and buttons. */
  end?: boolean;
  /** Only screen readers get the title. */
  untitled?: boolean;
}

interface Props<T> {
  label: string;
  columns: Column<T>[];
  rows: readonly T[];
  keyOf: (row: T) => string | number;
  empty?: ReactNode;
}

/** On a phone, each row becomes a list of titles and values. */
export function Table<T>({ label, columns, rows, keyOf, empty }: Props<T>) {
  if (rows.length === 0 && empty) return empty;
  return (
    <table className="table" aria-label={label}>
      <thead>
        <tr>
          {columns.map(({ title, end, untitled }) => (
            <th key={title} scope="col" data-end={end}>
              <span className={untitled ? "unseen" : undefined}>{title}</span>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={keyOf(row)}>
            {columns.map(({ title, cell, end, untitled }) => (
              <td key={title} data-end={end} data-title={untitled ? undefined : title}>
                <div>{cell(row)}</div>
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
