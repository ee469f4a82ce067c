// The numbers are those of the fields in descriptor.proto that lead to each kind of declaration.
function locate(desc) {
  const within = (number, siblings) => {
    const { file, path } = locate(desc.parent);
    return { file, path: [...path, number, siblings.indexOf(desc.proto)] };
  };
  const atTop = (number, siblings) => ({
    file: desc.file,
    path: [number, siblings.indexOf(desc.proto)],
  });
  switch (desc.kind) {
    case "service":
      return atTop(6, desc.file.proto.service);
    case "rpc":
      return within(2, desc.parent.proto.method);
    case "field":
      return within(2, desc.parent.proto.field);
    default:
      return desc.parent === undefined
        ? atTop(4, desc.file.proto.messageType)
        : within(3, desc.parent.proto.nestedType);
  }
}

/** The comment above a service, method, message or field, with the lines of a paragraph joined. */
export function commentOf(desc) {
  const { file, path } = locate(desc);
  const location = file.proto.sourceCodeInfo.location.find(
    (candidate) => candidate.path.join() === path.join(),
  );
  return location.leadingComments
    .split(/\n\s*\n/)
    .map((paragraph) => paragraph.trim().replace(/\s+/g, " "))
    .join("\n\n");
}
