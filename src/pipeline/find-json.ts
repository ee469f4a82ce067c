const OPENING = "<think>";
const CLOSING = "</think>";
const FENCE = "```";

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function outermostObject(text: string): unknown {
  return parse(text.slice(text.indexOf("{"), text.lastIndexOf("}") + 1));
}

/** JSON with nothing around it but a code fence. Any tag in it is text that it quotes. */
function bareJson(text: string): unknown {
  return parse(
    text
      .trim()
      .replace(/^```[a-z]*/i, "")
      .replace(/```$/, ""),
  );
}

/** JSON among remarks, which may have braces of their own when it is fenced. */
function jsonInProse(text: string): unknown {
  const blocks = text.split(FENCE).filter((_, index) => index % 2 === 1);
  return outermostObject(text) ?? outermostObject(blocks.at(-1) ?? "");
}

function afterClosing(text: string, position: number): string {
  return position < 0 ? text : text.slice(position + CLOSING.length);
}

/**
 * The JSON that a model gave as its answer, or undefined. A draft in its reasoning never counts.
 * Some chat templates put the opening tag in the prompt, so reasoning shows only by its end.
 */
export function findJson(reply: string): unknown {
  const answer = afterClosing(reply, reply.lastIndexOf(CLOSING));
  return (
    bareJson(reply) ??
    bareJson(afterClosing(reply, reply.indexOf(CLOSING))) ??
    (answer.includes(OPENING) ? undefined : jsonInProse(answer))
  );
}
