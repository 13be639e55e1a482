import { Activity, CircleHelp, History, Inbox, KeyRound, type LucideIcon, Plus, RadioTower, Settings, Video } from "lucide-react";
import { type ComponentType, lazy } from "react";
import titles from "../locales/en/navigation.json";
import navigation from "./navigation.json";

export type PageId = keyof typeof titles;

const icons: Record<string, LucideIcon> = {
  activity: Activity,
  antenna: RadioTower,
  history: History,
  inbox: Inbox,
  key: KeyRound,
  plus: Plus,
  question: CircleHelp,
  settings: Settings,
  video: Video,
};

const modules = import.meta.glob<{ default: ComponentType }>("../*/Page.tsx");

/** The navigation map, with each page's code: the default export of ID/Page.tsx, fetched when first shown. */
export const pages = navigation.flatMap((entry) => {
  const load = modules[`../${entry.id}/Page.tsx`];
  const id = entry.id as PageId;
  return load ? { ...entry, id, title: titles[id], Icon: icons[entry.icon] ?? Video, View: lazy(load), load } : [];
});

export type PageEntry = (typeof pages)[number];
