import { GenericContainer } from "testcontainers";

/** A container with one port, published on loopback at an address that a restart keeps. */
export class LoopbackContainer extends GenericContainer {
  constructor(image: string, ports: { container: number; host: number }) {
    super(image);
    this.withExposedPorts(ports);
    this.hostConfig.PortBindings = {
      [`${ports.container}/tcp`]: [{ HostIp: "127.0.0.1", HostPort: String(ports.host) }],
    };
  }
}
