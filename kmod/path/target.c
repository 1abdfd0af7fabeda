// SPDX-License-Identifier: GPL-2.0
/* Pointers to paths, as netlink and procfs spell them. */
#include "kmod/core/proc.h"
#include "kmod/path/path.h"

static struct ler_path *get_xc(struct ler_txn *txn, struct nlattr **tb)
{
	struct ler_xc_key key;

	ler_index_get(tb[LER_A_TARGET_XC], &key.index);
	ler_index_get(tb[LER_A_TARGET_IN_SEGMENT], &key.in);
	ler_index_get(tb[LER_A_TARGET_OUT_SEGMENT], &key.out);
	if (!key.index.len)
		return ERR_PTR(ler_refuse(txn, tb[LER_A_TARGET_XC], -EINVAL,
					  "no cross-connect can have index 0"));
	if (!key.in.len && !key.out.len)
		return ler_path_get(txn, LER_PATH_LSP, &key.index);
	return ler_path_get(txn, LER_PATH_XC, &key);
}

static struct ler_path *get_tunnel(struct ler_txn *txn, struct nlattr **tb)
{
	struct ler_tunnel_key key = {
		.id = htonl(nla_get_u32(tb[LER_A_TARGET_TUNNEL_ID])),
		.instance = htonl(ler_get_u32(tb[LER_A_TARGET_INSTANCE], 0)),
		.ingress = htonl(ler_get_u32(tb[LER_A_TARGET_INGRESS], 0)),
		.egress = htonl(ler_get_u32(tb[LER_A_TARGET_EGRESS], 0)),
	};

	return ler_path_get(txn, LER_PATH_TUNNEL, &key);
}

static struct ler_path *get_endpoint(struct ler_txn *txn, struct nlattr **tb)
{
	struct ler_endpoint_key key;
	int err =
		ler_endpoint_get(txn, tb[LER_A_TARGET_ENDPOINT], &key.address);

	if (err)
		return ERR_PTR(err);
	key.has_color = !!tb[LER_A_TARGET_COLOR];
	key.color = ler_get_u32(tb[LER_A_TARGET_COLOR], 0);
	return ler_path_get(txn, LER_PATH_ENDPOINT, &key);
}

struct ler_path *ler_target_get(struct ler_txn *txn, const struct nlattr *nest)
{
	struct nlattr *tb[__LER_A_TARGET_COUNT];
	char name[LER_NAME_SIZE] = {};
	int given;

	if (!nest)
		return NULL;
	nla_parse_nested(tb, __LER_A_TARGET_LAST, nest, NULL, NULL);
	given = !!tb[LER_A_TARGET_LSP] + !!tb[LER_A_TARGET_XC] +
		!!tb[LER_A_TARGET_TUNNEL] + !!tb[LER_A_TARGET_TUNNEL_ID] +
		!!tb[LER_A_TARGET_ENCAP] + !!tb[LER_A_TARGET_ENDPOINT] +
		!!tb[LER_A_TARGET_VRF];
	if (!given)
		return NULL;
	if (given > 1)
		return ERR_PTR(ler_refuse(
			txn, nest, -EINVAL,
			"a target is one of lsp, xc, tunnel, tunnel-id, encap, endpoint and vrf"));

	if (tb[LER_A_TARGET_XC])
		return get_xc(txn, tb);
	if (tb[LER_A_TARGET_TUNNEL_ID])
		return get_tunnel(txn, tb);
	if (tb[LER_A_TARGET_ENDPOINT])
		return get_endpoint(txn, tb);
	if (tb[LER_A_TARGET_VRF]) {
		ler_get_string(tb[LER_A_TARGET_VRF], name, sizeof(name));
		return ler_path_get(txn, LER_PATH_VRF, name);
	}
	ler_get_string(tb[LER_A_TARGET_LSP]	       ?:
			       tb[LER_A_TARGET_TUNNEL] ?:
							 tb[LER_A_TARGET_ENCAP],
		       name, sizeof(name));
	if (tb[LER_A_TARGET_LSP])
		return ler_path_get_lsp(txn, name);
	if (!name[0])
		return ERR_PTR(
			ler_refuse(txn, nest, -EINVAL,
				   "the name of a tunnel cannot be empty"));
	if (tb[LER_A_TARGET_ENCAP])
		return ler_path_get(txn, LER_PATH_ENCAP, name);
	return ler_path_get(txn, LER_PATH_TUNNEL_NAME, name);
}

int ler_target_put(struct sk_buff *skb, int type, const struct ler_path *path)
{
	struct ler_route route;
	struct nlattr *nest;
	int err;

	if (!path)
		return 0;
	nest = nla_nest_start(skb, type);
	if (!nest)
		return -EMSGSIZE;
	err = ler_path_ops(path)->put_target(skb, path);
	ler_path_status(path, &route);
	/* Here not-present means the target itself, not one of its parts. */
	if (route.oper == LER_OPER_NOT_PRESENT &&
	    (!route.missing || route.tunnel))
		route.oper = LER_OPER_LOWER_LAYER_DOWN;
	if (err || nla_put_u8(skb, LER_A_TARGET_OPER, route.oper))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

void ler_target_print(struct seq_file *seq, const struct ler_path *path)
{
	const struct ler_path_key *key;
	char text[LER_NAME_SIZE];

	if (!path)
		return;
	key = &path->key;
	switch (key->kind) {
	case LER_PATH_LSP:
	case LER_PATH_LSP_NAME:
		ler_proc_word(seq, " lsp ", ler_path_lsp_name(key, text));
		break;
	case LER_PATH_XC:
		seq_puts(seq, ler_index_format(&key->xc.index, " xc 0x", text));
		if (key->xc.in.len)
			seq_printf(seq, " in-segment %s",
				   ler_index_format(&key->xc.in, "0x", text));
		if (key->xc.out.len)
			seq_printf(seq, " out-segment %s",
				   ler_index_format(&key->xc.out, "0x", text));
		break;
	case LER_PATH_TUNNEL:
		seq_printf(seq,
			   " tunnel-id %u instance %u ingress %pI4 egress %pI4",
			   ntohl(key->tunnel.id), ntohl(key->tunnel.instance),
			   &key->tunnel.ingress, &key->tunnel.egress);
		break;
	case LER_PATH_TUNNEL_NAME:
		ler_proc_word(seq, " tunnel ", key->name);
		break;
	case LER_PATH_VRF:
		ler_proc_word(seq, " vrf ", key->name);
		break;
	case LER_PATH_ENCAP:
		ler_proc_word(seq, " encap ", key->name);
		break;
	case LER_PATH_ENDPOINT:
		ler_via_print(seq, "endpoint", &key->endpoint.address);
		if (key->endpoint.has_color)
			seq_printf(seq, " color %u", key->endpoint.color);
		break;
	}
}
