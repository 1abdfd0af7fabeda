// SPDX-License-Identifier: GPL-2.0
/* Attributes that several path tables have. */
#include <net/ipv6.h>

#include "kmod/lsp/lsp.h"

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

int ler_via_put(struct sk_buff *skb, int type, const struct ler_via *via)
{
	if (via->family == AF_INET)
		return nla_put_in_addr(skb, type, via->v4);
	if (via->family == AF_INET6)
		return nla_put_in6_addr(skb, type, &via->v6);
	return 0;
}

int ler_labels_get(struct ler_txn *txn, const struct nlattr *attr,
		   struct ler_labels *labels)
{
	memset(labels, 0, sizeof(*labels));
	if (!attr)
		return 0;
	if (nla_len(attr) % sizeof(u32))
		return ler_refuse(txn, attr, -EINVAL,
				  "labels are 32-bit numbers");

	labels->count = nla_memcpy(labels->label, attr, sizeof(labels->label)) /
			sizeof(u32);
	for (int i = 0; i < labels->count; i++)
		if (labels->label[i] > LER_LABEL_MAX)
			return ler_refuse(txn, attr, -ERANGE,
					  "a label is at most " __stringify(
						  LER_LABEL_MAX));
	return 0;
}

int ler_labels_put(struct sk_buff *skb, int type,
		   const struct ler_labels *labels)
{
	if (!labels->count)
		return 0;
	return nla_put(skb, type, labels->count * sizeof(u32), labels->label);
}

struct ler_row_meta ler_meta_get(const struct nlattr *disabled,
				 const struct nlattr *storage,
				 const struct nlattr *owner)
{
	return (struct ler_row_meta){
		.disabled = disabled,
		.storage = ler_get_u8(storage, LER_STORAGE_VOLATILE),
		.owner = ler_get_u8(owner, LER_OWNER_OTHER),
	};
}

void ler_note_index(struct ler_txn *txn, enum ler_table_id table,
		    enum ler_verb verb, const struct ler_index *index, u32 id)
{
	char name[LER_NAME_SIZE];

	/* Only the first rows are listed, so spare the rest the formatting. */
	ler_txn_note(txn, table, verb, id,
		     txn->rows < LER_CHANGE_ROWS_MAX ?
			     ler_index_format(index, "", name) :
			     NULL);
}
