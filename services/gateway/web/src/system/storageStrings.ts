import { translator } from "../i18n";
import strings from "../locales/en/storage.json";

export const t = translator(strings);
