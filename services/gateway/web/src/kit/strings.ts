import { translator } from "../i18n";
import strings from "../locales/en/kit.json";

export const t = translator(strings);
