import { meanings } from "./relations.js";

/** Each group holds words of which one thing can be only one at a time. */
const GROUPS = `
  red orange yellow green blue purple pink brown black white grey silver;
  single married divorced engaged widowed; vegan vegetarian pescatarian omnivore;
  nurse doctor teacher engineer lawyer accountant designer developer chef student dentist pilot
  architect journalist manager analyst mechanic plumber electrician pharmacist librarian retired
  unemployed;
  hourly daily nightly weekly fortnightly monthly quarterly yearly; morning afternoon evening night;
  north south east west; spring summer autumn winter; small medium large; low medium high;
  open closed; open shut; on off; enabled disabled; like dislike; allowed forbidden; alive dead;
  optional mandatory; optional required; optional compulsory; public private; online offline;
  approved rejected denied pending; accepted rejected declined; confirmed cancelled canceled;
  full empty; cheap expensive; free paid; free busy; hot cold; warm cold; fast slow; easy hard;
  easy difficult; good bad; true false; safe dangerous; healthy sick; healthy ill; light dark;
  light heavy; big small; long short; tall short; early late; loud quiet; noisy quiet; wet dry;
  clean dirty; strong weak; rich poor; young old; working broken; passing failing; present absent;
  remote onsite; permanent temporary; manual automatic; indoors outdoors; left right; agree disagree;
  support oppose; include exclude; formal casual; brief detailed; short detailed; vacant occupied;
  tabs spaces; metric imperial
`;

const ALTERNATIVES = GROUPS.split(";").map(meanings);

const NEGATIVE_PREFIXES = ["un", "in", "im", "il", "dis", "non"];

/** Shorter stems make chance pairs, such as "come" and "income". */
const MIN_STEM_LENGTH = 4;

function isPrefixed(term: string, stem: string): boolean {
  return (
    stem.length >= MIN_STEM_LENGTH && NEGATIVE_PREFIXES.some((prefix) => term === prefix + stem)
  );
}

/** Whether two different terms rule each other out. */
export function areAlternatives(left: string, right: string): boolean {
  return (
    isPrefixed(left, right) ||
    isPrefixed(right, left) ||
    ALTERNATIVES.some((group) => group.has(left) && group.has(right))
  );
}
