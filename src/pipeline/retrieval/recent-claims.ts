import type { Profile } from "../ranking/profile.js";
import { readClaims } from "../tensions/find-conflict.js";
import type { Statement } from "../tensions/statements.js";

/** A turn's claims take about 1.3 kB, so the two generations hold about 10 MB at most. */
const GENERATION_SIZE = 4000;

/** The keys are weak, so a memory that is forgotten or leaves memory takes its claims with it. */
let young = new WeakMap<Profile, readonly Statement[]>();
let old = new WeakMap<Profile, readonly Statement[]>();
let youngCount = 0;

/** The statements of a memory's whole text. They are kept, since hits tend to be hits again. */
export function claimsOf(profile: Profile): readonly Statement[] {
  const known = young.get(profile);
  if (known !== undefined) {
    return known;
  }
  const claims = old.get(profile) ?? readClaims(profile.record.text, profile.record.speaker);
  if (++youngCount > GENERATION_SIZE) {
    old = young;
    young = new WeakMap();
    youngCount = 1;
  }
  young.set(profile, claims);
  return claims;
}
