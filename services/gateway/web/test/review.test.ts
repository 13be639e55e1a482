import { expect, test } from "vitest";
import { createQueryClient } from "../src/api/queries";
import { clipOf } from "../src/review/incident";
import { firstCursor, type IncidentPage, pageOf, withNewest } from "../src/review/paging";
import { updateListed } from "../src/review/useIncidents";
import { incident } from "./support";

const idsOf = ({ incidents }: IncidentPage) => incidents.map(({ id }) => id).join(" ");
const next = { before: 5, limit: 49 };

test("paging reaches every incident, although more than a page of them share a start", () => {
  const all = Array.from({ length: 200 }, (_, n) => incident(`i${n}`, n < 40 ? 300 - n : n < 150 ? 200 : 100));
  const [limits, found] = [[] as number[], new Set<string>()];
  for (let cursor: IncidentPage["next"] = firstCursor; cursor; ) {
    const { before = Infinity, limit } = cursor;
    const page = pageOf(all.filter((each) => each.start_time < before).slice(0, limit), cursor);
    page.incidents.forEach(({ id }) => found.add(id));
    limits.push(limit);
    cursor = page.next;
  }
  expect(limits).toEqual([48, 56, 104, 152, 90]);
  expect(found.size).toBe(200);
});

test("new incidents go on top, changed ones are replaced, and one that no longer matches stays", () => {
  const listed = { incidents: [incident("c", 30, { end_time: null }), incident("b", 20), incident("a", 10)], next };
  const list = withNewest({ incidents: [incident("d", 40), incident("c", 30)], next: { before: 30, limit: 49 } }, listed);
  expect(idsOf(list)).toBe("d c b a");
  expect(list.incidents[1]?.end_time).toBe(38);
  expect(list.next).toEqual(next);
});

test("after a whole page of new incidents the list starts anew, but not when there are no others", () => {
  const listed = { incidents: [incident("a", 10)], next };
  const newest = { incidents: [incident("z", 90)], next: { before: 90, limit: 49 } };
  expect(withNewest(newest, listed)).toEqual(newest);
  expect(idsOf(withNewest({ incidents: newest.incidents }, listed))).toBe("z a");
});

test("a change reaches an incident on an older page, and a deletion leaves the way to the next page", () => {
  const client = createQueryClient();
  client.setQueryData(["/api/review", {}], { incidents: [incident("b", 20)], next });
  client.setQueryData(["older incidents", {}], { pages: [{ incidents: [incident("a", 10)] }], pageParams: [next] });
  updateListed(client, "a", { kept: true });
  updateListed(client, "b");
  expect(client.getQueryData(["/api/review", {}])).toEqual({ incidents: [], next });
  expect(client.getQueryData(["older incidents", {}])).toEqual({
    pages: [{ incidents: [incident("a", 10, { kept: true })] }],
    pageParams: [next],
  });
});

test.each([
  [100.5, 108.2, 96, 113],
  [2, 3, 0, 7],
  [100, null, 96, 86_500],
])("an incident from %d to %s has the clip from %i to %i", (from, to, start, end) => {
  expect(clipOf(incident("a", from, { end_time: to }))).toEqual({ camera: "door", start, end });
});
