// What the live websocket says. docs/api.md describes it.

import type { Box } from "../video/box";

export interface SceneObject {
  id: string;
  label: string;
  score: number;
  box: Box;
  stationary: boolean;
}

export interface Scene {
  time: number;
  objects: SceneObject[];
}

export type LiveMessage =
  { type: "format"; mime: string; origin: number } | ({ type: "scene" } & Scene) | { type: "offline" | "error"; reason: string };
