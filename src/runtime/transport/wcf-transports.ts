const WCF_TRANSPORTS = new Map([
  ["net.tcp", "TCP protocol (netTcpBinding)"],
  ["net.pipe", "named pipes (netNamedPipeBinding)"],
  ["net.msmq", "message queues (netMsmqBinding)"],
]);

/** Says what an address is for, if that is a transport of WCF's own, which we do not speak. */
export function wcfTransportOf(address: string): string | undefined {
  const name = WCF_TRANSPORTS.get(address.split(":", 1)[0]!.toLowerCase());
  return name && `WCF's ${name}`;
}
