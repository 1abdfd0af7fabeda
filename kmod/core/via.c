// SPDX-License-Identifier: GPL-2.0
#include "kmod/core/via.h"

#include <linux/seq_file.h>
#include <net/ipv6.h>

#include "kmod/core/txn.h"

int ler_via_get(struct ler_txn *txn, const struct nlattr *attr,
		struct ler_via *via)
{
	bool unicast;

	memset(via, 0, sizeof(*via));
	if (!attr)
		return 0;

	if (nla_len(attr) == sizeof(via->v4)) {
		via->family = AF_INET;
		via->v4 = nla_get_in_addr(attr);
		unicast = !ipv4_is_zeronet(via->v4) &&
			  !ipv4_is_multicast(via->v4) &&
			  !ipv4_is_lbcast(via->v4);
	} else if (nla_len(attr) == sizeof(via->v6)) {
		/* There is then no table to look a neighbour up in. */
		if (!ipv6_mod_enabled())
			return ler_refuse(txn, attr, -EAFNOSUPPORT,
					  "IPv6 is disabled in this kernel");
		via->family = AF_INET6;
		via->v6 = nla_get_in6_addr(attr);
		unicast = !ipv6_addr_any(&via->v6) &&
			  !ipv6_addr_is_multicast(&via->v6);
	} else {
		return ler_refuse(txn, attr, -EINVAL,
				  "an address has 4 or 16 octets");
	}
	if (!unicast)
		return ler_refuse(txn, attr, -EINVAL,
				  "a next hop must be a unicast address");
	return 0;
}

int ler_endpoint_get(struct ler_txn *txn, const struct nlattr *attr,
		     struct ler_via *address)
{
	int err = ler_via_get(txn, attr, address);

	/* A link-local address means nothing without an interface. */
	if (err == -EINVAL ||
	    (address->family == AF_INET6 &&
	     ipv6_addr_type(&address->v6) & IPV6_ADDR_LINKLOCAL))
		return ler_refuse(
			txn, attr, -EINVAL,
			"the ends of a tunnel must be unicast addresses, and not link-local");
	return err;
}

int ler_via_put(struct sk_buff *skb, int type, const struct ler_via *via)
{
	if (via->family == AF_INET)
		return nla_put_in_addr(skb, type, via->v4);
	if (via->family == AF_INET6)
		return nla_put_in6_addr(skb, type, &via->v6);
	return 0;
}

void ler_via_print(struct seq_file *seq, const char *keyword,
		   const struct ler_via *via)
{
	if (via->family == AF_INET)
		seq_printf(seq, " %s %pI4", keyword, &via->v4);
	else if (via->family == AF_INET6)
		seq_printf(seq, " %s %pI6c", keyword, &via->v6);
}
