import { expect } from "vitest";
import { failureOf } from "../support/failure.js";

/** All that a denied caller sees. */
export const DENIED = {
  code: "permission_denied",
  message: "the caller may not do this",
  field: "",
  reason: "PERMISSION_DENIED",
};

export async function expectDenied(call: Promise<unknown>) {
  expect(await failureOf(call)).toEqual(DENIED);
}
