// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "agent/mib/mpls/mpls.h"
#include "agent/snmp/engine.h"

#define XC_LSP_ID_OID MPLS_MIB_OID ".2.1.10.1.4"
#define TUNNEL_NAME_OID MPLS_MIB_OID ".3.2.2.1.5"
#define TUNNEL_INDEX_LEN 4

const struct mib_syntax mpls_label =
	MPLS_CONVENTION("MplsLabel", MIB_TYPE_UNSIGNED);
const struct mib_syntax mpls_bit_rate =
	MPLS_CONVENTION("MplsBitRate", MIB_TYPE_UNSIGNED);
const struct mib_syntax mpls_lsp_id =
	MPLS_CONVENTION("MplsLSPID", MIB_TYPE_OCTETS, .range = "2 | 6");
const struct mib_syntax mpls_owner = MPLS_CONVENTION(
	"MplsOwner", MIB_TYPE_INTEGER,
	.names = "unknown(1), other(2), snmp(3), ldp(4), crldp(5), "
		 "rsvpTe(6), policyAgent(7)");

static void put_index(struct mib_oid *oid, const struct ler_index *index)
{
	static const struct ler_index none = { .len = 1 };

	if (ler_index_is_none(index))
		index = &none;
	oid->id[oid->len++] = index->len;
	for (size_t i = 0; i < index->len; i++)
		oid->id[oid->len++] = index->octets[i];
}

/* A target that lerctl gave by name has no index until it exists. */
bool mpls_target_get(const void *row, const struct mib_column *column,
		     struct mib_value *value)
{
	const struct ler_target_ref *target =
		(const void *)((const char *)row + column->field.offset);
	const struct ler_tunnel_key *key = &target->tunnel;
	struct mib_oid *oid = &value->oid;

	if (target->has_key && target->kind == LER_ACTION_LSP) {
		mib_oid_parse(oid, XC_LSP_ID_OID);
		put_index(oid, &target->xc.index);
		put_index(oid, &target->xc.in_segment);
		put_index(oid, &target->xc.out_segment);
	} else if (target->has_key) {
		mib_oid_parse(oid, TUNNEL_NAME_OID);
		mib_oid_append(oid,
			       (uint32_t[]){ key->id, key->instance,
					     key->ingress, key->egress },
			       TUNNEL_INDEX_LEN);
	}
	return true;
}

static bool take_prefix(const struct mib_oid *oid, const char *dotted,
			uint32_t *at)
{
	struct mib_oid prefix;

	mib_oid_parse(&prefix, dotted);
	*at = prefix.len;
	return mib_oid_has_prefix(oid, &prefix);
}

static bool take_index(const struct mib_oid *oid, uint32_t *at,
		       struct ler_index *index)
{
	uint32_t len = *at < oid->len ? oid->id[(*at)++] : 0;

	if (!len || len > LER_INDEX_LEN_MAX || len > oid->len - *at)
		return false;
	for (index->len = 0; index->len < len; ++*at) {
		if (oid->id[*at] > UINT8_MAX)
			return false;
		index->octets[index->len++] = oid->id[*at];
	}
	return true;
}

static bool parse_xc(const struct mib_oid *oid, struct ler_xc_key *key)
{
	uint32_t at;

	return take_prefix(oid, XC_LSP_ID_OID, &at) &&
	       take_index(oid, &at, &key->index) &&
	       take_index(oid, &at, &key->in_segment) &&
	       take_index(oid, &at, &key->out_segment) && at == oid->len &&
	       !ler_index_is_none(&key->index) &&
	       !(ler_index_is_none(&key->in_segment) &&
		 ler_index_is_none(&key->out_segment));
}

static bool parse_tunnel(const struct mib_oid *oid, struct ler_tunnel_key *key)
{
	const uint32_t *id;
	uint32_t at;

	if (!take_prefix(oid, TUNNEL_NAME_OID, &at) ||
	    oid->len != at + TUNNEL_INDEX_LEN)
		return false;
	id = &oid->id[at];
	*key = (struct ler_tunnel_key){ id[0], id[1], id[2], id[3] };
	return key->id <= UINT16_MAX;
}

bool mpls_pointer_stays(const void *row, const struct mib_column *column,
			const struct mib_value *value)
{
	struct mib_value now = { .oid.len = 0 };

	column->get(row, column, &now);
	return !mib_oid_compare(&now.oid, &value->oid);
}

int mpls_target_set(void *row, const struct mib_column *column,
		    const struct mib_value *value)
{
	struct ler_target_ref target = { .has_key = value->oid.len };

	if (mpls_pointer_stays(row, column, value))
		return MIB_OK;
	if (parse_xc(&value->oid, &target.xc))
		target.kind = LER_ACTION_LSP;
	else if (parse_tunnel(&value->oid, &target.tunnel))
		target.kind = LER_ACTION_TUNNEL;
	else if (value->oid.len)
		return MIB_WRONG_VALUE;
	memcpy((char *)row + column->field.offset, &target, sizeof(target));
	return MIB_OK;
}

int mpls_fetch_info(const void *from, struct mib_window *window)
{
	struct ler_info info;
	int ret = kernel_info(&info);

	if (!ret)
		mib_window_add(window, &info);
	return ret;
}
