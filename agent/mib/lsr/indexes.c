// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "agent/mib/lsr/lsr.h"

const struct mib_syntax lsr_index = {
	.type = MIB_TYPE_OCTETS,
	.range = "1..24",
	.name = "MplsIndexType",
	.descr = "The name of a row, or the single octet 0 for none. "
		 "Those of six octets that start with FF FF belong to "
		 "routes that other programs have put into AF_MPLS: "
		 "three octets of label and one of next hop follow. "
		 "FF FE, the index of a path that follows a route and "
		 "one octet of next hop name that hop.",
};

int lsr_set_key(void *row, const struct mib_column *column,
		const struct mib_value *value)
{
	struct ler_index index = { value->len };

	memcpy(index.octets, value->octets, value->len);
	if (ler_index_is_none(&index))
		return MIB_NO_CREATION;
	memcpy((char *)row + column->field.len_offset, &index, sizeof(index));
	return MIB_OK;
}

int lsr_index_compare(const struct ler_index *a, const struct ler_index *b)
{
	return a->len - b->len ?: memcmp(a->octets, b->octets, a->len);
}

int lsr_xc_key_compare(const struct ler_xc_key *a, const struct ler_xc_key *b)
{
	return lsr_index_compare(&a->index, &b->index)			 ?:
		       lsr_index_compare(&a->in_segment, &b->in_segment) ?:
		       lsr_index_compare(&a->out_segment, &b->out_segment);
}

void lsr_index_fill(struct ler_index *index)
{
	if (!index->len)
		*index = (struct ler_index)LSR_NO_INDEX;
}
