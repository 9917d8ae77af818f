// Reads two OpenAPI documents as one JSON array, and prints how the second differs from the first.
import { readFileSync } from "node:fs";
import { apiCompare } from "api-smart-diff";

const [before, after] = JSON.parse(readFileSync(0, "utf8"));
console.log(JSON.stringify(apiCompare(before, after).diffs));
