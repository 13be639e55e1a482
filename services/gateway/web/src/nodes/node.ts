import type { Reply } from "../api/client";
import { titleOf } from "../format";

export type Hub = Reply<"/api/nodes">;
export type Node = Hub["nodes"][number];
export type NodeEvent = Node["latest"][number];
export type Reading = Reply<"/api/nodes/{node}/readings">[number]["readings"][number];

/** "Temp", or for a detector with a view and a region, "Door motion (gate)". */
export function seriesTitle({ view, type, text }: NodeEvent): string {
  const [, region, more] = text.split("|");
  return titleOf([view, type, region && more === undefined && `(${region})`].filter(Boolean).join(" "));
}

export function amountOf(value: number, unit: string | null): string {
  const number = value.toLocaleString(undefined, { maximumFractionDigits: 2 });
  // imagenode writes "77 F".
  return unit === null ? number : `${number} ${/^[CF]$/.test(unit) ? "°" : ""}${unit}`;
}
