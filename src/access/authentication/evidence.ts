import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { ServiceError } from "../../errors/service-error.js";
import type { CertificateNames } from "./certificate-names.js";

/** The certificate that the other end of the connection presented, as it stands at this call. */
export type PeerCertificate =
  | { readonly isTrusted: true; readonly names: CertificateNames }
  /** `problem` continues a sentence that starts with "the client certificate". */
  | { readonly isTrusted: false; readonly problem: string };

/** All that an edge knows of who is calling, whatever its protocol. */
export interface Evidence {
  readonly headers: Headers;
  readonly certificate: PeerCertificate | undefined;
  /** The IP address of the other end of the connection. */
  readonly address: string;
}

/** The refusal of evidence that is missing or does not hold up. */
export function unauthenticated(message: string): ServiceError {
  return new ServiceError(ErrorReason.UNAUTHENTICATED, message);
}
