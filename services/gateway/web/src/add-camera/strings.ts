import { translator } from "../i18n";
import strings from "../locales/en/add-camera.json";

export const t = translator(strings);
