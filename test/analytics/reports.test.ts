import { describe } from "vitest";
import { describeWorkload } from "./workload.js";

describe("bank reports", describeWorkload);
