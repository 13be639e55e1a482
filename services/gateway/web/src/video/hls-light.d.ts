// The light build has the full one's API, but ships no types.
declare module "hls.js/light" {
  export { default } from "hls.js";
}
