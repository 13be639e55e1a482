import { onPreferenceChange, preferenceOf, usePreference } from "./preference";

export const themes = ["system", "dark", "light"] as const;

export function useTheme() {
  return usePreference("theme", themes);
}

/** Keeps the page, and the browser's frame around it, in the chosen theme. */
export function followTheme(): void {
  const root = document.documentElement;
  function apply() {
    root.dataset.theme = preferenceOf("theme") ?? "system";
    document.querySelector("meta[name=theme-color]")?.setAttribute("content", getComputedStyle(root).backgroundColor);
  }
  apply();
  onPreferenceChange(apply);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", apply);
}
