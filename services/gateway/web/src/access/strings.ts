import { translator } from "../i18n";
import strings from "../locales/en/access.json";

export const t = translator(strings);
