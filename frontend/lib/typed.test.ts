import assert from "node:assert/strict";
import { test } from "node:test";
import { numberOf, readNumber } from "./typed";

test("numbers are read as people mean them", () => {
  const meanings = {
    "9,25": "9.25",
    " 9.25 ": "9.25",
    "1'000": "1000",
    "1’000.50": "1000.5",
    "1´000": "1000",
    "1\u202f000,5": "1000.5",
    "1,000.50": "1000.5",
    "1.000,50": "1000.5",
    "1,000,000": "1000000",
    "1.000.000": "1000000",
    "0,125": "0.125",
    "1234,567": "1234.567",
    "101.250": "101.25",
    ",5": "0.5",
    "9.": "9",
    "１２": "12",
  };
  for (const [typed, value] of Object.entries(meanings)) assert.equal(numberOf(typed), value, typed);
});

test("what could mean two things gets a question", () => {
  assert.deepEqual(readNumber("1,000"), { kind: "ambiguous", options: ["1000", "1"] });
  assert.deepEqual(readNumber("1.000", { whole: true }), { kind: "ambiguous", options: ["1", "1000"] });
  assert.deepEqual(readNumber("1,250", { whole: true }), { kind: "ambiguous", options: ["1250"] });
});

test("anything else is refused", () => {
  for (const typed of ["abc", "NaN", "1e5", "-5", "1,2,3", "1'00", "10 5", ".", "1..2", "9".repeat(30)]) {
    assert.equal(readNumber(typed).kind, "invalid", typed);
  }
  assert.equal(readNumber("2.5", { whole: true }).kind, "invalid");
  assert.equal(numberOf("−0,05", { signed: true }), "-0.05");
});
