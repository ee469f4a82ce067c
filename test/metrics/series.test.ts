import { describe } from "vitest";
import { describeSeries } from "./series.js";

describe("the metrics of a busy service", describeSeries);
