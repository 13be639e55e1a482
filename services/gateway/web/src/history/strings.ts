import { translator } from "../i18n";
import strings from "../locales/en/history.json";

export const t = translator(strings);
