import { BlockList, isIP, isIPv6 } from "node:net";

function familyOf(address: string): "ipv4" | "ipv6" {
  return isIPv6(address) ? "ipv6" : "ipv4";
}

/** Tests addresses against single ones and CIDR ranges. `::ffff:10.0.0.1` counts as `10.0.0.1`. */
export function createAddressMatcher(ranges: readonly string[]): (address: string) => boolean {
  const list = new BlockList();
  for (const range of ranges) {
    const [address = "", prefix] = range.split("/");
    if (prefix === undefined) {
      list.addAddress(address, familyOf(address));
    } else {
      list.addSubnet(address, Number(prefix), familyOf(address));
    }
  }
  return (address) =>
    ranges.length > 0 && isIP(address) !== 0 && list.check(address, familyOf(address));
}

/** Whether only this machine can reach an IP address. */
export const isLoopbackAddress = createAddressMatcher(["127.0.0.0/8", "::1"]);
