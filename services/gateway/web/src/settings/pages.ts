import { groups, pages as titles } from "../locales/en/settings.json";
import navigation from "./navigation.json";
import type { Setting } from "./schema";

export interface SettingsPage {
  id: string;
  title: string;
  group?: string;
  settings: Setting[];
}

/** The pages of the navigation map that have something to show. The one with the key * takes what no other names. */
export function pagesOf(level: Setting): SettingsPage[] {
  const map: { id: string; group?: string; keys: string[] }[] = level.camera ? navigation.camera : navigation.global;
  const named = ["cameras", ...map.flatMap(({ keys }) => keys)];
  const { children } = level;
  return map
    .map(({ id, group, keys }) => ({
      id,
      title: titles[id as keyof typeof titles],
      group: group && groups[group as keyof typeof groups],
      settings: keys.flatMap((key) => children.filter((child) => (key === "*" ? !named.includes(child.key) : child.key === key))),
    }))
    .filter(({ settings }) => settings.length > 0);
}

/** A link may name a page, or any key that is on it. */
export function pageNamed(pages: SettingsPage[], name: string | undefined): SettingsPage | undefined {
  return (
    pages.find(({ id }) => id === name) ?? pages.find(({ settings }) => settings.some(({ key }) => key === name)) ?? pages[0]
  );
}
