import type { Route } from "./http.js";

/** A route, as it was found for one path. */
export interface RouteMatch {
  readonly route: Route;
  /** The path under which it is registered. Never the caller's own text. */
  readonly template: string;
  readonly parameters: Readonly<Record<string, string>>;
}

const PARAMETER = /\{(\w+)\}/g;

function toPattern(template: string): RegExp {
  return new RegExp(`^${template.replaceAll(".", "\\.").replace(PARAMETER, "(?<$1>[^/]+)")}$`);
}

/** A broken escape is left as it is, and so names nothing. */
function decodeSegment(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

/** Finds routes by path. In a route's path, `{name}` stands for one segment; exact paths win. */
export function createRouteTable(
  routes: ReadonlyMap<string, Route>,
): (path: string) => RouteMatch | undefined {
  const templates = [...routes]
    .filter(([template]) => template.includes("{"))
    .map(([template, route]) => ({ template, route, pattern: toPattern(template) }));
  return (path) => {
    const exact = path.includes("{") ? undefined : routes.get(path);
    if (exact !== undefined) {
      return { route: exact, template: path, parameters: {} };
    }
    for (const { template, route, pattern } of templates) {
      const segments = pattern.exec(path)?.groups;
      if (segments !== undefined) {
        const entries = Object.entries(segments).map(([name, text]) => [name, decodeSegment(text)]);
        return { route, template, parameters: Object.fromEntries(entries) };
      }
    }
    return undefined;
  };
}
