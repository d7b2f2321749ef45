/** What attempts are counted by: an IPv4 address, or the /64 of an IPv6 one, since one customer gets all of that. */
export function clientNetwork(ip: string | undefined): string {
  // Some proxies add the client's port.
  const address = (ip ?? 'local').replace(/^\[(.*)\](:\d+)?$/, '$1').replace(/%.*/, '');
  const ipv4 = /^(?:::ffff:)?(\d{1,3}(?:\.\d{1,3}){3})(?::\d+)?$/i.exec(address)?.[1];
  if (ipv4) return ipv4;
  const url = `http://[${address}]`;
  if (!URL.canParse(url)) return 'unknown';
  const [head = [], tail = []] = new URL(url).hostname
    .slice(1, -1)
    .split('::')
    .map((half) => half.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  return `${groups.slice(0, 4).join(':')}::/64`;
}
