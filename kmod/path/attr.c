// SPDX-License-Identifier: GPL-2.0
#include "kmod/path/attr.h"

#include <linux/hex.h>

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

bool ler_lsp_name_is_index(const char *name, struct ler_index *index)
{
	size_t prefix = str_has_prefix(name, LER_INDEX_NAME_PREFIX);
	size_t digits = strspn(name + prefix, "0123456789abcdef");

	memset(index, 0, sizeof(*index));
	if (!prefix || name[prefix + digits] || !digits || digits % 2 ||
	    digits / 2 > LER_INDEX_LEN_MAX ||
	    hex2bin(index->bytes, name + prefix, digits / 2))
		return false;
	index->len = digits / 2;
	return index->len > 1 || index->bytes[0];
}
