import { translator } from "../i18n";
import strings from "../locales/en/live.json";

export const t = translator(strings);
