// Writes CSV in which text stays text. A spreadsheet ignores quotes when it decides what a cell is, so text that
// it would run or convert gets an apostrophe in front.

// Tells Excel that the file is in UTF-8.
const BYTE_ORDER_MARK = "\uFEFF";
const FORMULA = String.raw`[\s\p{C}"]*[-+=@＝＋－＠﹦﹢﹣﹫−]`;
const STARTS_FORMULA = new RegExp(`^${FORMULA}`, "u");
// Where a semicolon or a tab divides cells, a new one can start in the middle of our text.
const BREAK_BEFORE_FORMULA = new RegExp(String.raw`[;\t\r\n](?=${FORMULA})`, "gu");
const MONTH = /(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*/i;
// Five digits or more before a dash make no date, as in an event's id.
const NUMBER_OR_TIME = /^(?!\d{5,}-\d)(?=.*\d)[\d\s\p{Sc}.,:/%()+-]+(e[+-]?\d+|[ap]m?)?$/iu;
const OTHER_VALUE = /^(true$|false$|#|')/i;

function guarded(text) {
  const plain = text.normalize("NFKC").trim();
  const isConverted = NUMBER_OR_TIME.test(plain.replace(MONTH, "/")) || OTHER_VALUE.test(plain);
  return (isConverted || STARTS_FORMULA.test(text) ? "'" : "") + text.replace(BREAK_BEFORE_FORMULA, "$&'");
}

function cell(value) {
  if (value === undefined || value === null) return "";
  if (typeof value === "number" || typeof value === "boolean") return String(value);
  const text = typeof value === "string" ? value : JSON.stringify(value);
  return `"${guarded(text).replaceAll('"', '""')}"`;
}

/** Each record is an object. The columns are `leading`, then every other key that any record has. */
export function csvFile(records, leading) {
  const columns = [...new Set([...leading, ...records.flatMap(Object.keys)])];
  const line = (values) => `${values.map(cell).join(",")}\r\n`;
  const rows = records.map((record) => line(columns.map((column) => record[column])));
  return new Blob([BYTE_ORDER_MARK, line(columns), ...rows], { type: "text/csv;charset=utf-8" });
}
