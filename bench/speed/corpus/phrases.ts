// The fixed parts of generated chat. Where a list is drawn by rank, the commonest come first.

export const SPEAKERS = ["Ada", "Bram", "Chiara", "Dmitri", "Esi", "Farid", "Greta", "Hiro"];

export const FUNCTION_WORDS = [
  ..."the to and a of it that in my for with you so is was on this but have your".split(" "),
  ..."at we be about like just really it's some all they from when our been out".split(" "),
  ..."there if as more can will not an had them don't because after than too".split(" "),
];

export const STATEMENT_OPENINGS = [
  ..."I,I'm,The,My,We,It's,That,I've,Yeah I,Thanks for the,They,I think,Maybe".split(","),
];

export const QUESTION_OPENINGS = [
  ..."What,How,Do you,Did you,Have you,Is the,Why,When,Where,Would you".split(","),
];

export const TIME_PHRASES = [
  ..."yesterday,last week,today,tomorrow,next month,last Friday,two years ago".split(","),
];

export const PLACES = [
  ..."Lyon,Ghent,Porto,Turku,Graz,Osaka,Accra,Lima,Denver,Perth,Quebec,Cairo".split(","),
];

/** `{who}` is a speaker, `{what}` some words of their turn, and `{month}` when they said it. */
export const QUESTIONS = [
  "What did {who} say about the {what}?",
  "Why does {who} care about {what}?",
  "How does {who} feel about the {what}?",
  "What happened with {who}'s {what}?",
  "Who brought up the {what}?",
  "When did {who} talk about the {what}?",
  "Which {what} did {who} mention in {month}?",
];
