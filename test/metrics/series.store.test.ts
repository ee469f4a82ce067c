import { describe } from "vitest";
import { isAvailable, selectStack } from "../support/stack.js";
import { describeSeries } from "./series.js";

const stack = { ledger: "postgres" } as const;
selectStack(stack);

describe.skipIf(!isAvailable(stack))("the metrics of a busy service on PostgreSQL", describeSeries);
