import { describe, expect, it } from "vitest";
import type { DayRange } from "../../../src/ledger/records.js";
import { findDates } from "../../../src/pipeline/dates/find-dates.js";
import { findQueryPeriods } from "../../../src/pipeline/dates/query-periods.js";
import { dayOf, formatDay } from "../../../src/text/calendar.js";

const day = (date: string) => dayOf(Date.parse(date), "");
const WEDNESDAY = day("2021-03-10");

function show({ firstDay, lastDay }: DayRange) {
  return [...new Set([firstDay, lastDay])].map(formatDay).join("..");
}

describe("dates said on Wednesday 10 March 2021", () => {
  it.each([
    ["It failed yesterday", "2021-03-09"],
    ["the day before yesterday", "2021-03-08"],
    ["Tonight or tomorrow", "2021-03-10 2021-03-11"],
    ["three days ago", "2021-03-07"],
    ["a few days ago", "2021-03-05..2021-03-08"],
    ["2 years ago", "2019-01-01..2019-12-31"],
    ["last week", "2021-03-01..2021-03-07"],
    ["last weekend", "2021-03-06..2021-03-07"],
    ["next month", "2021-04-01..2021-04-30"],
    ["in the last 3 days", "2021-03-07..2021-03-10"],
    ["over the past week", "2021-03-03..2021-03-10"],
    ["last Friday", "2021-03-05"],
    ["last Wednesday", "2021-03-03"],
    ["next Monday", "2021-03-15"],
    ["last March", "2020-03-01..2020-03-31"],
    ["last winter", "2020-12-01..2021-02-28"],
    ["as of February", "2021-02-01..2021-02-28"],
    ["at the end of April", "2021-04-01..2021-04-30"],
    ["in December", "2020-12-01..2020-12-31"],
    ["Ada moved to Ghent in May", "2020-05-01..2020-05-31"],
    ["In May we bought a van", "2020-05-01..2020-05-31"],
    ["It rained. The fair is in May", "2021-05-01..2021-05-31"],
    ["I booked a table for 5 April", "2021-04-05"],
    ["She said she will move in December", "2021-12-01..2021-12-31"],
    ["We'll finish in March", "2021-03-01..2021-03-31"],
    ["on June 5th", "2021-06-05"],
    ["the 29th of February, 2020", "2020-02-29"],
    ["Sept. 3, 1999", "1999-09-03"],
    ["May 2019", "2019-05-01..2019-05-31"],
    ["since 2015", "2015-01-01..2015-12-31"],
    ["2020-12-31T10:00Z", "2020-12-31"],
    ["25/12/2020", "2020-12-25"],
    ["2020年5月3日", "2020-05-03"],
  ])("%j means %s", (text, expected) => {
    expect(findDates(text, WEDNESDAY).map(show).join(" ")).toBe(expected);
  });

  it.each([
    "This may work, and we march on",
    "Step 2 may fail",
    "The cat sat in the sun for a second",
    "Order 2019 costs 2020 euros",
    "01/02/2024",
    "30 February 2021",
    "A letter from Jan",
    "A friend of June",
    "the last week of the project",
  ])("%j names none", (text) => {
    expect(findDates(text, WEDNESDAY)).toEqual([]);
  });
});

describe("a query's periods", () => {
  it("join the two ends of a range", () => {
    const periods = findQueryPeriods("between 1 May 2020 and 9 May 2020", WEDNESDAY, WEDNESDAY);
    expect(periods.map(show)).toEqual(["2020-05-01..2020-05-09"]);
  });

  it("look for a month with no year in the bank's own time too", () => {
    expect(findQueryPeriods("What is on in June?", WEDNESDAY, day("2018-09-01")).map(show)).toEqual(
      ["2018-06-01..2018-06-30", "2021-06-01..2021-06-30"],
    );
  });
});
