import { translator } from "../i18n";
import strings from "../locales/en/shell.json";

export const t = translator(strings);
