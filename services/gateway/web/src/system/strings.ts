import { translator } from "../i18n";
import strings from "../locales/en/system.json";

export const t = translator(strings);
