import { useMutation, useQueryClient } from "@tanstack/react-query";
import { Download, Eye, EyeOff, History, type LucideIcon, Star, StarOff, Trash2 } from "lucide-react";
import { useState } from "react";
import { api } from "../api/client";
import { toastError } from "../kit";
import { useProfile } from "../shell/context";
import { goTo } from "../shell/route";
import type { Shortcut } from "../shell/shortcuts";
import { fileOf } from "../video/sources";
import { clipOf, type Incident, type CameraEvent } from "./incident";
import { t } from "./strings";
import { updateListed } from "./useIncidents";

export interface Action {
  id: string;
  icon: LucideIcon;
  label: string;
  run: () => void;
}

const keys = [
  { id: "seen", keys: ["r"], label: t("keys.seen") },
  { id: "keep", keys: ["s"], label: t("keys.keep"), admin: true },
  { id: "download", keys: ["d"], label: t("download") },
  { id: "history", keys: ["h"], label: t("history") },
  { id: "delete", keys: ["Delete", "Backspace"], label: t("delete"), admin: true },
];

/** What the user may do with an incident: the same from its card, its dialog and the keyboard. */
export function useActions() {
  const { admin } = useProfile();
  const [toDelete, setToDelete] = useState<Incident>();
  const client = useQueryClient();
  const { mutate } = useMutation({
    mutationFn: (edit: { id: string; change: Partial<Incident>; send: () => Promise<unknown> }) => edit.send(),
    onSuccess: (_, { id, change }) => updateListed(client, id, change),
    onError: toastError,
    meta: { invalidates: "/api/review" },
  });

  function setSeen({ id }: Incident, reviewed: boolean) {
    const send = () => api.post("/api/reviews/viewed", { body: { ids: [id], reviewed } });
    mutate({ id, change: { has_been_reviewed: reviewed }, send });
  }

  function setKept({ id }: Incident, kept: boolean) {
    const send = () =>
      kept ? api.post("/api/review/{id}/retain", { path: { id } }) : api.delete("/api/review/{id}/retain", { path: { id } });
    mutate({ id, change: { kept }, send });
  }

  /** `shown` is the part of the incident that is being watched. */
  function of(incident: Incident | undefined, shown: Incident | CameraEvent | undefined = incident): Action[] {
    if (!shown) return [];
    const clip = clipOf(shown);
    const watching: Action[] = [
      { id: "download", icon: Download, label: t("download"), run: () => download(fileOf(clip)) },
      {
        id: "history",
        icon: History,
        label: t("history"),
        run: () => goTo("history", { camera: clip.camera, time: clip.start }),
      },
    ];
    if (!incident) return watching;
    const { has_been_reviewed: seen, kept } = incident;
    const all = [
      {
        id: "seen",
        icon: seen ? EyeOff : Eye,
        label: t(seen ? "markUnseen" : "markSeen"),
        run: () => setSeen(incident, !seen),
      },
      { id: "keep", icon: kept ? StarOff : Star, label: t(kept ? "release" : "keep"), run: () => setKept(incident, !kept) },
      ...watching,
      { id: "delete", icon: Trash2, label: t("delete"), run: () => setToDelete(incident) },
    ];
    return all.filter(({ id }) => allowed.some((key) => key.id === id));
  }

  const allowed = keys.filter((key) => admin || !key.admin);
  const shortcuts = (current: () => Action[]): Shortcut[] =>
    allowed.map((key) => ({
      ...key,
      run: () =>
        current()
          .find(({ id }) => id === key.id)
          ?.run(),
    }));

  return { of, shortcuts, setSeen, toDelete, cancelDelete: () => setToDelete(undefined) };
}

export type Actions = ReturnType<typeof useActions>;

function download(href: string): void {
  Object.assign(document.createElement("a"), { href, download: "" }).click();
}
