import type {
  DescMethod,
  DescMethodServerStreaming,
  DescMethodUnary,
  DescService,
  MessageShape,
} from "@bufbuild/protobuf";
import { type CallOptions, type Channel, call } from "./call.js";
import type { Native, NativeInput } from "./native-types.js";

type Call<Method extends DescMethod, Result> = (
  request?: NativeInput<MessageShape<Method["input"]>>,
  options?: CallOptions,
) => Result;

type Reply<Method extends DescMethod> = Native<MessageShape<Method["output"]>>;

type ItemOf<Page> = {
  [Key in keyof Page]-?: Page[Key] extends (infer Item)[] ? Item : never;
}[keyof Page];

type Calls<Methods extends DescService["method"]> = {
  readonly [Name in keyof Methods]: Methods[Name] extends DescMethodUnary
    ? Call<Methods[Name], Promise<Reply<Methods[Name]>>>
    : Methods[Name] extends DescMethodServerStreaming
      ? Call<Methods[Name], AsyncGenerator<Reply<Methods[Name]>>>
      : never;
};

type Iterators<Methods extends DescService["method"]> = {
  readonly [Name in keyof Methods as Reply<Methods[Name]> extends { nextPageToken: string }
    ? Name
    : never]: Call<Methods[Name], AsyncGenerator<ItemOf<Reply<Methods[Name]>>>>;
};

/** Every call of a service, under its name in camel case. */
export type ServiceClient<Service extends DescService> = Calls<Service["method"]> & {
  /** The calls that give pages, as iterators over the items. Each page has its own deadline. */
  readonly iterate: Iterators<Service["method"]>;
};

type Request = Readonly<Record<string, unknown>>;

function bindCall(channel: Channel, method: DescMethod) {
  return async (request: Request = {}, options?: CallOptions): Promise<Record<string, unknown>> => {
    let result = {};
    for await (const reply of call(channel, method, request, options)) {
      result = reply;
    }
    return result;
  };
}

function bindStream(channel: Channel, method: DescMethod) {
  return (request: Request = {}, options?: CallOptions) => call(channel, method, request, options);
}

function bindIterator(channel: Channel, method: DescMethod, listName: string) {
  const getPage = bindCall(channel, method);
  return async function* (request: Request = {}, options?: CallOptions): AsyncGenerator<unknown> {
    let { pageToken } = request;
    do {
      const page = await getPage({ ...request, pageToken }, options);
      const items = page[listName];
      yield* Array.isArray(items) ? items : [];
      pageToken = page.nextPageToken;
    } while (pageToken !== "");
  };
}

/** Builds the calls from the service's descriptor, so that a new RPC needs no code here. */
export function createServiceClient<Service extends DescService>(
  channel: Channel,
  service: Service,
): ServiceClient<Service>;
export function createServiceClient(channel: Channel, service: DescService): object {
  const calls: Record<string, unknown> = {};
  const iterate: Record<string, unknown> = {};
  for (const method of service.methods) {
    const bind = method.methodKind === "unary" ? bindCall : bindStream;
    calls[method.localName] = bind(channel, method);
    const list = method.output.fields.find(({ fieldKind }) => fieldKind === "list");
    if (list !== undefined && "nextPageToken" in method.output.field) {
      iterate[method.localName] = bindIterator(channel, method, list.localName);
    }
  }
  return { ...calls, iterate };
}
