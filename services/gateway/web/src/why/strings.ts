import { translator } from "../i18n";
import strings from "../locales/en/why.json";

export const t = translator(strings);
